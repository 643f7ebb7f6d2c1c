"""The pages that help to defend or improve a design."""
