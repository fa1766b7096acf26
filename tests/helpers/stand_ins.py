"""Stand-ins on loopback for NASA POWER, the Climate Data Store and Open-Meteo, and a clock that does not wait."""

import io
import json
import math
import socket
import threading
import zipfile
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

KEY = "0f1e2d3c-secret-4b5a-token"
ADDRESSES = ("CDSAPI_URL", "WINDETL_POWER_URL", "WINDETL_OPEN_METEO_URL")
LICENCE_PAGE = "https://cds.example/datasets/reanalysis-era5-single-levels-timeseries?tab=download#manage-licences"


def closed_address():
    """Return a port of loopback that was ours a moment ago."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"http://127.0.0.1:{probe.getsockname()[1]}"


@dataclass
class Clock:
    day: date = date(2025, 6, 20)
    waits: list = field(default_factory=list)
    interrupts_wait: bool = False

    def today(self):
        return self.day

    def seconds(self):
        return sum(self.waits)

    def sleep(self, duration_s):
        if self.interrupts_wait:
            self.interrupts_wait = False
            raise KeyboardInterrupt
        self.waits.append(duration_s)


def weather(lat, lon, ts):
    """Return the speed aloft (m/s), direction, temperature (°C) and pressure (hPa) of a node."""
    hour = (ts - datetime(2000, 1, 1)) // timedelta(hours=1)
    return (
        round(4 + hour * 7 % 900 / 100 + lat % 1 + lon % 1 / 2, 2),
        1 + hour * 13 % 359,
        5 + hour % 11,
        980 + hour % 7,
    )


@dataclass
class Answer:
    status: int = 200
    body: object = b""
    headers: dict = field(default_factory=dict)
    is_streamed: bool = False
    is_cut: bool = False


def cut(answer):
    """The connection breaks halfway."""
    answer.is_cut = True
    return answer


def refusal(status, headers=None, **body):
    return lambda answer: Answer(status, body, headers or {})


class Services:
    """All three on one port, and the Store's download host on another.

    `faults` lists, by step, what is done to its next answers: None leaves one alone. The steps are `data` (a table or
    its ZIP), and the Store's `submit`, `poll` and `results`. `asked` has the node and days of each request for data.
    """

    def __init__(self, clock):
        self.clock, self.weather, self.lag_days = clock, weather, 5
        self.faults, self.asked, self.calls, self.jobs, self.deleted = {}, [], [], {}, []
        self.longest_days, self.cell = 366, None
        self.servers = [ThreadingHTTPServer(("127.0.0.1", 0), _Handler) for _ in range(2)]
        self.url, self.download_url = (f"http://127.0.0.1:{server.server_port}" for server in self.servers)
        for server in self.servers:
            server.services = self
            threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        for server in self.servers:
            server.shutdown()
            server.server_close()

    def answer(self, host, method, path, query, headers, body):
        self.calls.append((host, method, path, query, headers))
        if host == self.download_url:
            step, answer = "data", Answer(body=self.jobs[path.strip("/")]["zip"])
        elif path == "/api/temporal/hourly/point":
            step, answer = "data", self._power(query)
        elif path == "/v1/archive":
            step, answer = "data", self._open_meteo(query)
        elif headers.get("private-token") != KEY:
            detail = f"no account has the token {headers.get('private-token')}"
            return Answer(401, {"title": "Authentication failed", "detail": detail})
        else:
            step, answer = self._store(method, path.removeprefix("/api/retrieve/v1/").split("/"), body)
        fault = self.faults[step].pop(0) if self.faults.get(step) else None
        return fault(answer) if fault else answer

    def _hours(self, lat, lon, first, last):
        first, last = datetime.fromisoformat(first), datetime.fromisoformat(last)
        self.asked.append((lat, lon, first.date(), last.date()))
        ends = self.clock.day - timedelta(days=self.lag_days)
        hours = (first + timedelta(hours=i) for i in range(24 * ((last - first).days + 1)))
        return [(ts, self.weather(lat, lon, ts) if ts.date() <= ends else None) for ts in hours]

    def _power(self, query):
        first, last = (date.fromisoformat(query[end]) for end in ("start", "end"))
        if "user" in query or first.year < 2001 or last > self.clock.day:
            return Answer(422, {"messages": ["The dates are out of range."]})
        if (last - first).days >= self.longest_days:
            return Answer(422, {"messages": ["Please shorten your requested time extent."]})
        lat, lon = float(query["latitude"]), float(query["longitude"])
        head = [
            "-BEGIN HEADER-",
            "NASA/POWER Source Native Resolution Hourly Data ",
            f"Dates (month/day/year): {first:%m/%d/%Y} through {last:%m/%d/%Y} in {query.get('time-standard', 'LST')}",
            f"Location: latitude  {lat}   longitude {lon} ",
            "elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 320.5 meters",
            "The value for missing source data that cannot be computed or is outside of the sources availability "
            "range: -999 ",
            "parameter(s): ",
            *(f"WS{h}M     MERRA-2 Wind Speed at {h} Meters (m/s) " for h in (50, 10)),
            *(f"WD{h}M     MERRA-2 Wind Direction at {h} Meters (Degrees) " for h in (50, 10)),
            "T2M       MERRA-2 Temperature at 2 Meters (C) ",
            "PS        MERRA-2 Surface Pressure (kPa) ",
            "-END HEADER-",
            f"YEAR,MO,DY,HR,{query['parameters']}\n",
        ]
        rows = [
            f"{ts.year},{ts.month},{ts.day},{ts.hour},{_cells(values, '-999.0', 0.1)}\n"
            for ts, values in self._hours(lat, lon, query["start"], query["end"])
        ]
        return Answer(body=("\r\n".join(head) + "".join(rows)).encode(), headers={"x-app-version": "v2.9.2"})

    def _open_meteo(self, query):
        if date.fromisoformat(query["end_date"]) > self.clock.day:
            return Answer(400, {"error": True, "reason": "Parameter 'end_date' is out of allowed range"})
        lat, lon = float(query["latitude"]), float(query["longitude"])
        is_era5 = (query.get("models"), query.get("cell_selection")) == ("era5", "nearest") and not self.cell
        north, east = (0, 0) if is_era5 else self.cell or (0.04218, 0.05243)
        speed = "m/s" if query.get("wind_speed_unit") == "ms" else "km/h"
        names = map("{} ({})".format, query["hourly"].split(","), (speed, "°", speed, "°", "°C", "hPa"))
        head = "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        head += f"{lat + north},{lon + east},320.0,0,GMT,GMT\n\ntime,{','.join(names)}\n"
        hours = self._hours(lat, lon, query["start_date"], query["end_date"])
        rows = (f"{ts:%Y-%m-%dT%H:%M},{_cells(values, 'NaN', 1)}\n" for ts, values in hours)
        return Answer(body=(head + "".join(rows)).encode(), is_streamed=True)

    def _store(self, method, parts, body):
        if parts == ["processes", "reanalysis-era5-single-levels-timeseries", "execution"]:
            name = f"j{len(self.calls)}"
            self.jobs[name] = {"states": ["accepted", "running"], "zip": self._zip(json.loads(body)["inputs"], name)}
            links = [{"rel": "monitor", "href": f"{self.url}/api/retrieve/v1/jobs/{name}"}]
            return "submit", Answer(201, {"jobID": name, "status": "accepted", "links": links})
        if (job := self.jobs.get(parts[1])) is None:
            return "", Answer(404, {"title": "job not found"})
        if method == "DELETE":
            self.deleted.append(parts[1])
            del self.jobs[parts[1]]
            return "", Answer(body={"status": "dismissed"})
        if parts[2:] != ["results"]:
            ending = "successful" if job["zip"] else "failed"
            return "poll", Answer(body={"status": job["states"].pop(0) if job["states"] else ending})
        if not job["zip"]:
            return "results", Answer(400, {"title": "The job has failed", "traceback": "No data in this period"})
        asset = {"href": f"{self.download_url}/{parts[1]}", "file:size": len(job["zip"]), "type": "application/zip"}
        return "results", Answer(body={"asset": {"value": asset}})

    def _zip(self, inputs, name):
        lat, lon = inputs["location"]["latitude"], inputs["location"]["longitude"]
        rows = []
        for ts, values in self._hours(lat, lon, *inputs["date"][0].split("/")):
            if values:
                speed, direction, temperature, pressure = values
                u, v = (-speed * side(math.radians(direction)) for side in (math.sin, math.cos))
                kelvin = "" if temperature is None else f"{temperature + 273.15:.2f}"
                rows.append(f"{ts},{u:.6f},{v:.6f},{0.7 * u:.6f},{0.7 * v:.6f},{kelvin},{100 * pressure},{lat},{lon}\n")
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            table = "valid_time,u100,v100,u10,v10,t2m,sp,latitude,longitude\n" + "".join(rows)
            archive.writestr(f"reanalysis-era5-single-levels-timeseries-sfc{name}.csv", table)
        return packed.getvalue() if rows else None


def _cells(values, missing, per_hpa):
    speed, direction, temperature, pressure = values or [None] * 4
    cells = speed, direction, speed and 0.7 * speed, direction, temperature, pressure and per_hpa * pressure
    return ",".join(missing if cell is None else f"{cell:.2f}" for cell in cells)


class _Handler(BaseHTTPRequestHandler):
    def handle_any(self):
        url, headers = urlsplit(self.path), {name.lower(): text for name, text in self.headers.items()}
        body = self.rfile.read(int(headers.get("content-length", 0)))
        host = f"http://127.0.0.1:{self.server.server_port}"
        answer = self.server.services.answer(host, self.command, url.path, dict(parse_qsl(url.query)), headers, body)
        content = answer.body if isinstance(answer.body, bytes) else json.dumps(answer.body).encode()
        self.send_response(answer.status)
        for name, text in (answer.headers | ({} if answer.is_streamed else {"Content-Length": len(content)})).items():
            self.send_header(name, str(text))
        self.end_headers()
        # At the end of a line, where only the count of rows shows that a stream is cut.
        self.wfile.write(content[: content.find(b"\n", len(content) // 2) + 1] if answer.is_cut else content)

    do_GET = do_POST = do_DELETE = handle_any

    def log_message(self, *arguments):
        pass
