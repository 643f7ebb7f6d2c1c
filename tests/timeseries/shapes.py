"""One household's year, written in the shapes that meters, portals and markets use.

The load is 0.4 kW, with 1.4 kW from 7 to 9 and 2.4 kW from 17 to 22 by the wall clock, which makes
7,884 kWh. It is halved on Sundays, so that wrong dates show. pandas keeps the clock.
"""

from functools import cache

import numpy as np
import pandas as pd

BERLIN, LONDON, NEW_YORK = "Europe/Berlin", "Europe/London", "America/New_York"
METERS, MARKETS = {}, {}


def kw_at(wall):
    hour = wall.hour.to_numpy()
    kw = np.select([(hour >= 7) & (hour < 9), (hour >= 17) & (hour < 22)], [1.4, 2.4], 0.4)
    return kw * np.where(wall.day_of_week == 6, 0.5, 1)


@cache
def year(zone=BERLIN, minutes=60, start="2023-01-01", end="2024-01-01"):
    """Return the start and the end of each interval by the wall clock, and its kWh."""
    edges = pd.date_range(start, end, freq=f"{minutes}min", tz=zone)
    return edges[:-1], edges[1:], (kw_at(edges[:-1]) * minutes / 60).round(9)


def text(times, form="%Y-%m-%d %H:%M"):
    if "%z" in form:
        return list(times.strftime(form))

    return list(times.tz_localize(None).strftime(form))


def commas(values):
    return [f"{value:.3f}".replace(".", ",") for value in values]


def rows(header, line, *columns):
    return [header, *(line.format(*cells) for cells in zip(*columns, strict=True))]


def by_day(start, *columns):
    """Yield each date with its part of each column."""
    first = np.flatnonzero((start.hour == 0) & (start.minute == 0))
    parts = (np.split(np.asarray(column), first[1:]) for column in columns)
    return zip(start[first], *parts, strict=True)


def shape(kinds, zone=BERLIN, stamps="start", warns=(), **options):
    def register(write):
        kinds[write.__name__] = (write, zone, stamps, list(warns), options)
        return write

    return register


@shape(METERS, stamps="end")
def unit_above_the_table_and_a_status_of_w():
    _, end, kwh = year()
    title = ";;Werk 2, Halle W;\n;;kW;\nAnschlussleistung;500 W;;\n;;;\nbis;bis;Wert;Status"
    return rows(title, "{};{};W", text(end, "%d.%m.%Y;%H:%M"), commas(kwh))


@shape(METERS)
def spans_of_hours_after_a_word():
    start, end, kwh = year()
    return rows("Dato;kWh", "{}-{:02};{}", text(start, "%Y-%m-%d Kl. %H"), end.hour, kwh)


@shape(METERS, stamps="end")
def ends_with_offsets_and_the_unit_in_the_title():
    _, end, kwh = year(minutes=30)
    title = "Identifiant;Date de debut;Grandeur;Unite\n0123;01/01/2023;Energie;W\nHorodate;Valeur"
    return rows(title, "{};{:.0f}", text(end, "%Y-%m-%dT%H:%M:%S%z"), 2000 * kwh)


@shape(METERS, stamps="end")
def days_that_close_with_midnight_under_their_own_date():
    start, end, kwh = year()
    return rows("Date,Time,Load (kW)", "{},{},{}", text(start, "%Y-%m-%d"), text(end, "%H:%M"), kwh)


@shape(METERS)
def dates_only_on_the_first_row_of_each_day():
    start, _, kwh = year()
    dates = np.where(start.hour == 0, text(start, "%d/%m/%Y"), "")
    return rows("Date,Time,kWh", "{},{},{}", dates, text(start, "%H:%M"), kwh)


@shape(METERS, warns=["daylight-saving-unclear"])
def twenty_four_rows_on_every_day():
    start, _, kwh = year(None)
    return rows("Time,Load (kW)", "{},{}", text(start), kwh)


@shape(METERS)
def standard_time_that_the_routine_shows():
    start, _, kwh = year()
    return rows("Time,Load (kW)", "{},{}", text(start.tz_convert("Etc/GMT-1")), kwh)


@shape(METERS)
def two_registers_side_by_side():
    start, _, kwh = year()
    low, high = (np.where((start.hour < 7) == is_low, commas(kwh), "") for is_low in (True, False))
    header = "van;levering_normaal (kWh);levering_laag (kWh);teruglevering_laag (kWh)"
    return rows(header, "{};{};{};0", text(start, "%d-%m-%Y %H:%M"), high, low)


@shape(METERS, warns=["existing-plant"])
def registers_export_and_reactive_power_in_rows():
    start, end, kwh = year()
    lines = (
        '{0};{1};="5414";Afname Dag;{2};kWh;Uitgelezen\n{0};{1};="5414";Afname Nacht;{2};kWh;Echt'
        '\n{0};{1};="5414";Injectie Dag;0,1;kWh;Gemeten\n{0};{1};="5414";Afname Inductief;3;kVArh;'
    )
    header = "Van (datum);Van (tijd);Tot (datum);Tot (tijd);EAN;Register;Volume;Eenheid;Status"
    form = "%d-%m-%Y;%H:%M:%S"
    return rows(header, lines, text(start, form), text(end, form), commas(kwh / 2))


@shape(METERS, unit="kwh")
def gas_in_the_same_column():
    start, _, kwh = year()
    return rows("Datum,Verbruik,Type", "{0},{1},Elektriciteit\n{0},0.3,Gas", text(start), kwh)


@shape(METERS, stamps="end")
def running_totals_of_two_registers():
    start, end, kwh = year()
    low, high = (900 + np.cumsum(np.r_[0, kwh * ((start.hour < 7) == it)]) for it in (True, False))
    header = "time,Import T1 kWh,Import T2 kWh,Export T1 kWh,L1 max W"
    return rows(header, "{},{:.3f},{:.3f},0.000,812", text(start[:1].append(end)), low, high)


@shape(METERS, stamps="end")
def a_running_total_newest_first():
    start, end, kwh = year()
    times = text(start[:1].append(end).tz_convert("UTC"), "%Y-%m-%dT%H:%M:%S.000Z")
    total = 1000 * np.cumsum(np.r_[0, kwh])
    return rows("entity,state (Wh),last_changed", "meter,{:.0f},{}", total[::-1], times[::-1])


@shape(METERS, NEW_YORK, warns=["existing-plant"])
def blocks_of_import_and_export_for_each_day():
    start, end, kwh = year(NEW_YORK)
    spans = [f'"{a}\xa0to\xa0{b}"' for a, b in zip(text(start), text(end), strict=True)]
    lines = ["Energy report", "For: 12 W Main St", ""]
    for day, times, values in by_day(start, spans, kwh):
        lines.append(f"Data for period starting: {day:%Y-%m-%d} 00:00:00  for 24 hours")
        for flow, share in (("Delivered", 1), ("Received", 0.25)):
            heading = (
                f"Energy {flow} time period,Usage {flow}(Real energy in kilowatt-hours),Quality"
            )
            lines += [*rows(heading, '{},"{}",""', times, share * values), ""]
    return lines


@shape(METERS)
def dates_only_above_each_day_and_totals_below():
    start, _, kwh = year()
    lines = []
    for day, times, values in by_day(start, text(start, "%H:%M"), kwh):
        lines += rows(f"Day {day:%d.%m.%Y}\nTime,kWh", "{},{}", times, values)
        lines.append(f"Daily total,{values.sum():.1f}")
    return lines


@shape(METERS, NEW_YORK)
def the_unit_in_a_list_of_facts_and_a_net_column():
    start, _, kwh = year(NEW_YORK)
    title = (
        "Name,JO W DOE\nInterval UOM,Minute(s)\nReading Start,1/1/2023 00:00\n"
        "Reading End,12/31/2023 23:00\nTotal Usage,7321.2\nUOM,kWh\n"
        "Meter Number,Date,Start Time,Duration,Consumption,Generation,Net"
    )
    line = '"00012345","{0}","60","{1}","","{1}"'
    return rows(title, line, text(start, '%m/%d/%Y","%I:%M %p'), kwh)


@shape(METERS, NEW_YORK)
def a_date_of_revision_and_padded_times():
    start, end, kwh = year(NEW_YORK)
    revised = [f"{day + pd.Timedelta(days=1):%m/%d/%Y} 07:{day.day:02}:29" for day in start.date]
    header = "ESIID,USAGE_DATE,REVISION_DATE,USAGE_START_TIME,USAGE_END_TIME,USAGE_KWH,EST,KIND"
    times = text(start, "%m/%d/%Y"), revised, text(start, "%H:%M"), text(end, "%H:%M")
    return rows(header, "'1044372000,{},{}, {}, {},{},A,Consumption", *times, kwh)


@shape(METERS, stamps="end")
def hours_counted_to_23_or_25():
    start, _, kwh = year()
    lines = ["CUPS;Fecha;Hora;AE_kWh;AS_KWh;AE_AUTOCONS_kWh;REAL/ESTIMADO"]
    for day, values in by_day(start, commas(kwh)):
        lines += [f"ES01;{day:%d/%m/%Y};{n};{it};0;0;R" for n, it in enumerate(values, 1)]
    return lines


@shape(METERS, LONDON, stamps="end")
def a_row_for_each_day_with_times_flags_and_a_total():
    start, _, kwh = year(LONDON, 30)
    ends = [f"{n // 2 % 24:02}:{n % 2 * 30:02},Flag" for n in range(1, 49)]
    lines = [f"MPAN,Date,Total kWh,{','.join(ends)}"]
    for day, values in by_day(start.tz_convert("UTC"), kwh):
        lines.append(
            f"1900012345678,{day:%d/%m/%Y},{values.sum()},{',A,'.join(map(str, values))},A"
        )
    return lines


@shape(METERS, stamps="end")
def ten_minutes_that_end_a_second_short():
    _, end, kwh = year(minutes=10)
    return rows(
        "Time\tUsageKwh", "{}\t{}", text(end - pd.Timedelta(seconds=1), "%Y-%m-%d %H:%M:%S"), kwh
    )


@shape(METERS)
def flags_as_numbers_and_a_column_of_units():
    start, _, kwh = year()
    return rows("Unité;Horodate;Valeur;Indice;Etat", "W;{};{:.0f};0;1", text(start), 1000 * kwh)


@shape(METERS)
def the_whole_load_beside_import_and_export():
    start, _, kwh = year()
    header = "Time,Produced (Wh),Consumed (Wh),Exported (Wh),Imported (Wh)"
    return rows(header, "{},500,{:.0f},300,{:.0f}", text(start), 1000 * kwh, 500 * kwh)


@shape(METERS, warns=["existing-plant"])
def energy_beside_its_peak_and_what_was_returned():
    start, _, kwh = year()
    header = "Utility,Time,Peak demand (kW),Low tariff kWh,High tariff kWh,Low tariff returned kWh"
    return rows(header, "Gas and Electric,{0},9,{1},{1},0.1", text(start), kwh / 2)


@shape(METERS, decimal_mark="point")
def semicolons_and_three_decimals():
    start, _, kwh = year()
    return rows("Zeit;A+ [kW];A- [kW];R+ [kvar]", "{};{:.3f};0;1", text(start), kwh)


@shape(METERS, column="west")
def several_meters_of_which_one_is_named():
    start, _, kwh = year()
    return rows("Site,Time,kWh", "East,{0},9\nWest,{0},{1}", text(start), kwh)


@shape(METERS)
def day_numbers_of_a_spreadsheet_without_headings():
    start, _, kwh = year()
    days = (start.tz_localize(None) - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
    return rows(",kWh", "{:.6f},{}", days, kwh)


@shape(METERS, "Australia/Adelaide", warns=["existing-plant"])
def nem12_with_a_controlled_load():
    start = pd.date_range("2023-01-01", "2024-01-01", freq="30min", tz="Etc/GMT-10")[:-1]
    kwh = kw_at(start.tz_convert("Australia/Adelaide")) / 2
    lines = ["100,NEM12,202401020304,FROM,TO"]
    for suffix, unit, share in (("B1", "KWH", 1), ("E1", "KWH", 0.75), ("E2", "kWh", 0.25)):
        lines.append(f"200,2001234567,B1E1E2,{suffix},{suffix},N1,77,{unit},30,")
        for day, values in by_day(start, (share * kwh).round(6)):
            lines += [f"300,{day:%Y%m%d},{','.join(map(str, values))},V,,,,", "400,1,48,A,,"]
    return [*lines, "900"]


def feed(channels):
    """Return Green Button XML whose types stand last, so that only the links tie them."""
    entry = '<entry>{}<content><e:{} xmlns:e="http://naesb.org/espi">{}</e:{}></content></entry>'
    blocks, types = [], []

    def element(tag, content, **links):
        related = [(rel, name) for rel, names in links.items() for name in names.split()]
        written = "".join(f'<link rel="{rel}" href="{name}"/>' for rel, name in related)
        return entry.format(written, tag, content, tag)

    for n, (facts, times, values) in enumerate(channels):
        own = f"Point/1/MeterReading/{n}"
        readings = "\n".join(
            f"<e:IntervalReading><e:timePeriod><e:duration>3600</e:duration><e:start>{time}"
            f"</e:start></e:timePeriod><e:value>{value:.0f}</e:value></e:IntervalReading>"
            for time, value in zip(times, values, strict=True)
        )
        blocks.append(
            element("MeterReading", "", self=own, related=f"{own}/IntervalBlock Type/{n}")
        )
        blocks.append(element("IntervalBlock", readings, self=f"{own}/IntervalBlock/1"))
        content = "".join(f"<e:{tag}>{value}</e:{tag}>" for tag, value in facts.items())
        types.append(element("ReadingType", content, self=f"Type/{n}"))
    return ['<?xml version="1.0"?>', "<feed>", *blocks, *types, "</feed>"]


@shape(METERS, NEW_YORK, warns=["existing-plant"])
def green_button_with_gas_and_export():
    start, _, kwh = year(NEW_YORK)
    times = start.as_unit("s").asi8
    return feed(
        [
            ({"uom": 169, "commodity": 7}, times[:99], kwh[:99] * 50),
            ({"uom": 72, "flowDirection": 1, "powerOfTenMultiplier": -3}, times, kwh * 1e6),
            ({"uom": 72, "flowDirection": 19}, times[:99], kwh[:99] * 50),
        ]
    )


# Each price per kWh is a tenth of the load in kW.


@shape(MARKETS)
def whole_rows_in_quotation_marks():
    start, end, kwh = year()
    form = "%d.%m.%Y %H:%M"
    header = '"MTU (CET/CEST),""Price [EUR/MWh]"",""Currency"""'
    return rows(header, '"{} - {},""{}"",""EUR"""', text(start, form), text(end, form), 100 * kwh)


@shape(MARKETS, stamps="end")
def a_row_for_each_day_with_hours_3a_and_3b():
    start, _, kwh = year()
    hours = ["1", "2", "3A", "3B", *map(str, range(4, 25))]
    lines = ["# Prices in EUR/MWh", f"Delivery day,Hour {',Hour '.join(hours)},Minimum,Baseload"]
    for day, values in reversed(list(by_day(start, (100 * kwh).astype(str)))):
        cells = [*values[:2], *[*values[2:-21], "", ""][:2], *values[-21:]]
        lines.append(f"{day:%d/%m/%Y},{','.join(cells)},40,90")
    return lines


@shape(MARKETS, "Australia/Melbourne", stamps="end")
def market_time_that_ends_each_interval():
    start = pd.date_range("2023-01-01", "2024-01-01", freq="30min", tz="Etc/GMT-10")
    price = 100 * kw_at(start[:-1].tz_convert("Australia/Melbourne"))
    header = "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE"
    return rows(
        header, "VIC1,{},{},{},TRADE", text(start[1:], "%Y/%m/%d %H:%M:%S"), 9 * price, price
    )


@shape(MARKETS, column="SpotPriceEUR + DK2", unit="per_mwh")
def utc_beside_local_time_for_two_areas():
    start, _, kwh = year()
    header = "HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR"
    times = text(start.tz_convert("UTC")), text(start)
    return rows(header, "{0};{1};DK1;7,5;1,0\n{0};{1};DK2;7,5;{2}", *times, commas(100 * kwh))


@shape(MARKETS)
def a_column_that_names_the_clock():
    start, end, kwh = year()
    header = "Datum;von;Zeitzone von;bis;Zeitzone bis;Spotmarktpreis in ct/kWh"
    times = (
        text(it.tz_convert("UTC"), form) for it, form in ((start, "%d.%m.%Y;%H:%M"), (end, "%H:%M"))
    )
    return rows(header, "{};UTC;{};UTC;{}0", *times, commas(10 * kwh))


@shape(MARKETS, NEW_YORK, stamps="end", unit="per_mwh")
def hours_and_their_quarters_by_number():
    start, _, kwh = year(NEW_YORK, 15)
    header = "Delivery Date,Delivery Hour,Delivery Interval,Point Name,Settlement Point Price"
    times = text(start, "%m/%d/%Y"), start.hour + 1, start.minute // 15 + 1
    return rows(header, "{},{},{},HUB,{:.0f}", *times, 400 * kwh)


@shape(MARKETS, LONDON, stamps="end")
def settlement_periods():
    start, _, kwh = year(LONDON, 30)
    lines = ["Settlement Date,Settlement Period,Price (£/MWh),Volume (MWh)"]
    for day, values in by_day(start, 200 * kwh):
        lines += [f"{day:%d %b %Y},{n},{it:.0f},{n}1.5" for n, it in enumerate(values, 1)]
    return lines


@shape(MARKETS, NEW_YORK)
def the_parts_of_a_nodal_price():
    start, _, kwh = year(NEW_YORK)
    header = "datetime_beginning_utc,datetime_beginning_ept,pnode_id,total_lmp,congestion_price"
    form = "%m/%d/%Y %I:%M:%S %p"
    times = text(start.tz_convert("UTC"), form), text(start, form)
    return rows(header, "{},{},51217,{},{}", *times, 100 * kwh, kwh)


@shape(MARKETS, column="Oslo")
def spans_of_hours_under_a_title():
    start, end, kwh = year()
    title = "Day-ahead prices in øre/kWh;;;\n;Hours;SYS;Oslo"
    times = text(start, "%d-%m-%Y;%H"), text(end, "%H")
    return rows(title, "{}\xa0-\xa0{};1,5;{}", *times, commas(10 * kwh))


@shape(MARKETS, unit="cents_per_kwh")
def cents_that_the_file_does_not_name():
    start, _, kwh = year()
    return rows("time,price", '"{}",{}', text(start, "%b %d, %Y %I:%M %p"), 10 * kwh)


@shape(MARKETS)
def the_unit_on_a_second_line_of_headings():
    start, _, kwh = year()
    header = 'Date (GMT+1),Day Ahead Auction\n,"Price (EUR/MWh, EUR/tCO2)"'
    return rows(header, "{},{}", text(start, "%Y-%m-%dT%H:%M%z"), 100 * kwh)
