"""Invented weather in the layouts of weather services. Each writer takes ``files.invented()``."""

import pandas as pd

from tests.weather.files import HALF_HOUR

HOUR = pd.Timedelta(hours=1)


def _file(head, year, spell, zone_h=1, tail=""):
    """``spell`` gets the start of each hour, on the clock of ``zone_h``."""
    rows = year.assign(bhi=year.ghi - year.dhi).itertuples()
    start = (zone_h - 1) * HOUR - HALF_HOUR
    return f"{head}\n" + "".join(f"{spell(r.Index + start, r)}\n" for r in rows) + tail


def open_meteo(year):
    return _file(
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "46.5,7.5,540.0,7200,Europe/Zurich,GMT+2\n\n"
        "time,temperature_2m (°F),wind_speed_100m (kn),wind_speed_10m (km/h),"
        "direct_radiation (W/m²),diffuse_radiation (W/m²)",
        year,
        lambda t, r: (
            f"{t + HOUR:%Y-%m-%dT%H:%M},{r.temp * 1.8 + 32:.2f},"
            f"20,{r.wind * 3.6:.2f},{r.bhi},{r.dhi}"
        ),
        zone_h=2,
        tail="\ntime,sunshine_duration (s)\n2021-06-05,30000\n",
    )


def nasa_power(year, clock="UTC", zone_h=0):
    return _file(
        "-BEGIN HEADER-\nNASA/POWER Hourly Data\n"
        f"Dates (month/day/year): 06/05/2021 through 06/08/2021 in {clock}\n"
        "Location: latitude  46.5   longitude 7.5\n"
        "elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 540 meters\n"
        "ALLSKY_SFC_SW_DWN    Shortwave (MJ/hr)\nALLSKY_SFC_SW_DIFF    Diffuse (Wh/m^2)\n"
        "-END HEADER-\nYEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,ALLSKY_SFC_SW_DIFF,T2M,WS10M",
        year,
        lambda t, r: f"{t:%Y,%m,%d,%H},{r.ghi * 0.0036:.4f},{r.dhi},{r.temp},{r.wind}",
        zone_h,
    )


def era5(year):
    return _file(
        "valid_time,ssrd,fdir,t2m,u10,v10,latitude,longitude",
        year,
        lambda t, r: (
            f"{t + HOUR},{r.ghi * 3600},{r.bhi * 3600},{r.temp + 273.15:.2f},"
            f"{r.wind * -0.28:.3f},{r.wind * 0.96:.3f},46.5,7.5"
        ),
        zone_h=0,
    )


def cams(year):
    return _file(
        "# Latitude (positive North, ISO 19115): 46.5000\n"
        "# Longitude (positive East, ISO 19115): 7.5000\n# Altitude (m): 540.00\n"
        "# Time reference: Universal time (UT)\n"
        "# Observation period;Clear sky GHI;Clear sky BNI;GHI;BHI;DHI;BNI",
        year,
        lambda t, r: (
            f"{t.isoformat()}.0/{(t + HOUR).isoformat()}.0;900;900;{r.ghi};{r.bhi};{r.dhi};{r.dni}"
        ),
        zone_h=0,
    )


def pvgis_series(year, slope=0):
    return _file(
        "Latitude (decimal degrees):\t46.500\nLongitude (decimal degrees):\t7.500\n"
        f"Elevation (m):\t540\nRadiation database:\tPVGIS-ERA5\n\nSlope: {slope} deg. \n"
        "time,Gb(i),Gd(i),Gr(i),H_sun,T2m,WS10m,Int",
        year,
        lambda t, r: f"{t:%Y%m%d:%H}30,{r.bhi},{r.dhi},0.0,9,{r.temp},{r.wind},0.0",
        zone_h=0,
        tail="\nInt: 1 means reconstructed\n\nA notice, 2001-2025\n",
    )


def solargis_tmy(year):
    return _file(
        "#File type: Solargis_TMY60_P50\n#Latitude: 46.5\n#Longitude: 7.5\n#Elevation: 540 m\n"
        "#Time - Time reference UTC+1\n#WS - Wind speed at 10 m [m/s]\n#Data:\n"
        "Day;Time;GHI;DNI;DIF;TEMP;WS",
        year,
        lambda t, r: f"{t.day_of_year};{t:%H}:30;{r.ghi};{r.dni};{r.dhi};{r.temp};{r.wind}",
    )


def pvsyst(year):
    return _file(
        "#TMY hourly data\n#Site;Oberdorf\n#Latitude;46.5\n#Longitude;7.5\n#Altitude;540\n"
        "#Time Zone;1\n#Time reference;UT\nYear;Month;Day;Hour;Minute;GHI;DHI;Tamb;WindVel\n"
        ";;;;;W/m2;W/m2;deg.C;m/sec",
        year,
        lambda t, r: f"{t:%Y;%m;%d;%H};0;{r.ghi};{r.dhi};{r.temp};{r.wind}",
        zone_h=0,
    )


def pvsyst_export(year):
    return _file(
        "Oberdorf, (Lat. 46.5000° N, long. 7.5000° E, alt. 540 m);;\n ;\n"
        "Interval beginning;GlobHor;DiffHor;T_Amb;WindVel;\nFile beginning;W/m²;W/m²;°C;m/s;",
        year,
        lambda t, r: f"{t:%d/%m/%y %H:%M};{r.ghi};{r.dhi};{r.temp};{r.wind};",
        zone_h=0,  # Half way between two zones, the even one is taken.
        tail="End of file;\n",
    )


def dwd(year, place="Lage: 46°30'N <- B.   7°30'O <- L.   540 Meter über NN"):
    return _file(
        f"{place}\n\nB  Direkte Strahlung (horiz. Ebene)  [W/m²]\n\n"
        "RG MM DD HH   WG     t    B    D    A\n***",
        year,
        lambda t, r: (
            f" 9 {t.month:2} {t.day:2} {t.hour + 1:2} {r.wind:4} {r.temp:5} "
            f"{r.bhi:4g} {r.dhi:4g} 300"
        ),
    )


def pvwatts(year):
    return _file(
        'PVWatts: Hourly PV Performance Data\nLocation:,"Lat, Lon: 46.5, 7.5"\nElev (m):,540\n'
        "Month,Day,Hour,Beam Irradiance (W/m^2),Diffuse Irradiance (W/m^2),"
        "Ambient Temperature (C),Wind Speed (m/s),Cell Temperature (C)",
        year,
        lambda t, r: f"{t.month},{t.day},{t.hour},{r.dni},{r.dhi},{r.temp},{r.wind},40",
        zone_h=0,
        tail="Totals, , ,99999,88888,0,0,0\n",
    )


def ninja(year):
    return _file(
        "# Renewables.ninja Weather\n# Units: time in UTC, local_time in Europe/Zurich, t2m in °C\n"
        '# {"params": {"local_time": true, "lat": "46.5", "lon": "7.5", "var_t2m": true}}\n'
        "time,local_time,t2m,swgdn",
        year,
        lambda t, r: f"{t},{t + 2 * HOUR},{r.temp},{r.ghi}",
        zone_h=0,
    )


def ninja_pv(year):
    return _file(
        '# Renewables.ninja Solar PV\n# {"params": {"lat": "46.5", "lon": "7.5", "tilt": "0"}}\n'
        "time,electricity,irradiance_direct,irradiance_diffuse,temperature",
        year,
        lambda t, r: f"{t},0.3,{r.bhi / 1000},{r.dhi / 1000},{r.temp}",
        zone_h=0,
    )


def dwd_station(year):
    return _file(
        "STATIONS_ID;MESS_DATUM;  QN;DS_10;GS_10;SD_10;eor",
        year,
        lambda t, r: f"  999;{t + HOUR:%Y%m%d%H%M};  3;{r.dhi * 0.36:.2f};{r.ghi * 0.36:.2f};0;eor",
        zone_h=0,
    )


def dwd_station_hourly(year):
    return _file(
        "STATIONS_ID;MESS_DATUM;ATMO_LBERG;FD_LBERG;FG_LBERG;MESS_DATUM_WOZ;eor",
        year,
        lambda t, r: (
            f"999;{t + HOUR:%Y%m%d%H:%M};99;{r.dhi * 0.36};{r.ghi * 0.36};{t:%Y%m%d%H}:30;eor"
        ),
        zone_h=0,
    )


def helioclim(year):
    return _file(
        "# Site latitude (positive means North);46.5\n# Site longitude (positive means East);7.5\n"
        "# Time reference (hour);UT\n# Summarization (period of integration);Hour (h)\n"
        "# Date;Time;Global Horiz;Diffuse Horiz;Clear-Sky;Code",
        year,
        lambda t, r: f"{t:%Y-%m-%d};{t.hour + 1:02}:00;{r.ghi};{r.dhi};900;1",
        zone_h=0,
    )


def era5_long_names(year):
    return _file(
        "time,latitude,longitude,surface_solar_radiation_downwards,"
        "total_sky_direct_solar_radiation_at_surface,2m_temperature",
        year,
        lambda t, r: f"{t + HOUR},46.5,7.5,{r.ghi * 3600},{r.bhi * 3600},{r.temp + 273.15}",
        zone_h=0,
    )


def meteonorm_table(year):
    return _file(
        "Oberdorf\n\n m, dm, h, G_Gh, G_Dh, G_Bn, Ta, FF",
        year,
        lambda t, r: f"{t.month},{t.day},{t.hour + 1},{r.ghi},{r.dhi},{r.dni},{r.temp},{r.wind}",
    )


def knmi(year):
    return _file(
        "# STN      LON(east)   LAT(north)     ALT(m)  NAME\n"
        "# 999:         7.500       46.500     540.00  OBERDORF\n#\n"
        "# STN,YYYYMMDD,   HH,   DD,   FH,    T,   TD,    Q\n#",
        year,
        lambda t, r: (
            f"  999,{t:%Y%m%d},{t.hour + 1:5},  180,{r.wind * 10:5.0f},{r.temp * 10:5.0f},     ,"
            f"{r.ghi * 0.36:7.2f}"
        ),
        zone_h=0,
    )


def meteonorm(year):
    months = ",".join(["1.0"] * 12)
    return _file(
        f'"Oberdorf"\n46.5,-7.5,540,-1,-30,1,1,"X"\n\n{months}\n{months}\n{months}',
        year,
        lambda t, r: f"{r.ghi:g}\t{r.dhi:g}\t{r.temp}\t{r.wind}",
    )


SOURCES = {
    open_meteo: "Open-Meteo",
    nasa_power: "NASA POWER",
    era5: "ERA5",
    cams: "CAMS",
    pvgis_series: "PVGIS CSV",
    solargis_tmy: "Solargis",
    pvsyst: "PVsyst",
    pvsyst_export: "PVsyst",
    dwd: "DWD test reference year",
    pvwatts: "PVWatts",
    ninja: "Renewables.ninja",
    knmi: "KNMI",
}
