"""The designs that a project keeps."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field, model_serializer

from pvdesigner.project.alternatives import BASE, COLUMN, name_key

MAX_STARRED = 10_000


class StarredDesign(BaseModel):
    """A design that the user chose: a name, and a value for each variable."""

    model_config = ConfigDict(frozen=True, extra="allow", allow_inf_nan=False, defer_build=True)
    __pydantic_extra__: dict[str, float]

    name: str = Field(default="", max_length=200)
    alternative: str | None = Field(default=None, max_length=200)
    """None for a design of the project itself."""
    edits: str | None = Field(default=None, max_length=40_000)
    """Its changes by hand, as in the design CSV."""

    @model_serializer(mode="wrap")
    def _without_none(self, dump: Any) -> dict[str, Any]:
        return {key: value for key, value in dump(self).items() if value is not None}

    @property
    def variables(self) -> dict[str, Any]:
        """With the name of its alternative, if it has one."""
        own = {} if name_key(self.alternative or BASE) == BASE else {COLUMN: self.alternative}
        return own | self.__pydantic_extra__ | ({"edits": self.edits} if self.edits else {})
