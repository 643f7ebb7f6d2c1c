from hypothesis import given
from hypothesis import strategies as st

from pvdesigner.gui.report.fitting import Extra, fitted
from pvdesigner.gui.report.pages import HEIGHT, Strip, height_of, paginate
from pvdesigner.gui.report.typeset import PrintedTable, heading


def ink(painter):
    pass


@given(st.lists(st.tuples(st.floats(1, 500), st.booleans()), max_size=40))
def test_every_strip_is_placed_once_in_order_and_no_page_overflows(sizes):
    strips = [Strip(height, ink, keep) for height, keep in sizes]
    pages = paginate(strips)
    assert [strip for page in pages for strip in page if strip.paint] == strips
    assert all(height_of(page) <= HEIGHT + 1e-3 for page in pages)


def test_a_heading_is_never_parted_from_its_table_nor_a_row_left_alone():
    table = PrintedTable((1, 1), "<>", ("Name", "Value")).strips([("a", "1")] * 40)
    head, rows = table[0], [strip for strip in table if strip.repeat]
    for filled in range(100, int(HEIGHT), 7):
        for page in paginate([Strip(filled, ink), *heading("Title"), *table]):
            count = sum(strip in rows for strip in page)
            assert count >= 3 or not (count or any(strip.section for strip in page))
            assert (head in page) == (count > 0)


@given(
    st.lists(
        st.lists(st.tuples(st.floats(10, 500), st.sampled_from([None, *Extra])), max_size=30),
        min_size=1,
        max_size=4,
    )
)
def test_a_document_keeps_its_limit_and_loses_only_extras_while_it_can(sizes):
    sections = {
        str(n): [Strip(height, ink, shown_with=extra) for height, extra in section]
        for n, section in enumerate(sizes)
    }

    def strips(sections):
        return [strip for section in sections.values() for strip in section]

    whole = strips(sections)
    needed = [strip for strip in whole if not strip.shown_with]
    kept = strips(fitted(sections, lambda it: len(paginate(strips(it))) <= 3))

    assert len(paginate(kept)) <= 3
    if len(paginate(needed)) <= 3:
        assert [strip for strip in kept if not strip.shown_with] == needed
    if len(paginate(whole)) <= 3:
        assert kept == whole
