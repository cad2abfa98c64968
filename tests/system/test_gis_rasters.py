"""Rasters in and out, class codes, coordinate systems, and what is refused."""
import csv
import json
import shutil
import socket

import numpy as np
import pytest

from maps import (PIXEL, SOUTH, UTM, WEST, centres, describe, north_up, project, read_raster,
                  system, tool, write_geojson, write_tiff)
from program import ROOT

WITHOUT_GDAL = {"HJDG_GDAL": "none"}
IGNITION = [WEST + 307, SOUTH + 413]
FIRE = {"mesh": {"raster": "fuel.tif"},
        "fields": {"F": {"raster": "fuel.tif", "table": "rates.csv", "no_data": 0}},
        "hamiltonian": "F * hypot(px, py)", "sources": [{"at": IGNITION}], "solve": "arrival",
        "output": {"grid": {"like": "fuel.tif"}}}


@pytest.fixture
def fuel(tmp_path):
    """Grass with the rate 2, brush with 0.5 from x = 900 m on, and no data from 1200 to 1260."""
    codes = np.full((36, 48), 101, np.int16)
    codes[:, 30:] = 145
    codes[:, 40:42] = -1
    (tmp_path / "rates.csv").write_text("code,rate\n101,2\n145,0.5\n")
    return write_tiff(tmp_path / "fuel.tif", codes, no_data=-1)


def sample(hjdg, field, mesh, points, **options):
    """The values of a field, which degree 2 holds exactly where they are bilinear."""
    case = {"mesh": mesh, "fields": {"f": field}, "hamiltonian": "px", "initial": "f",
            "end_time": 0, "stabiliser": "none", "checkpoint": False, **options.pop("keys", {})}
    return hjdg.run(case, probes=points, **options)


def check_fire(path, ignition=IGNITION, tolerance=1e-3):
    times, x, y = read_raster(path)
    grass = x < WEST + 900
    assert times[grass] == pytest.approx(np.hypot(x - ignition[0], y - ignition[1])[grass] / 2,
                                         abs=tolerance * 450)
    return times, x, y


def test_a_fire_goes_from_a_geotiff_to_a_geotiff(hjdg, fuel):
    goals = [[WEST + 607, SOUTH + 813], IGNITION]
    np.savetxt(hjdg.folder / "goals.csv", goals, delimiter=",")
    case = {**FIRE, "output": {**FIRE["output"], "front": True, "every": 100, "paths": "goals.csv"}}
    result = hjdg.run(case)
    assert result.stderr == "" and result.summary["cells"] == 36 * 48
    times, x, y = check_fire(result.folder / "arrival.tif")
    crossing = SOUTH + np.linspace(0, 1080, 5000)[:, None]  # Fermat's principle
    brush = (x > WEST + 900) & (x < WEST + 1200)
    least = np.min(np.hypot(593, crossing - IGNITION[1]) / 2
                   + np.hypot(x[brush] - WEST - 900, y[brush] - crossing) / 0.5, axis=0)
    assert times[brush] == pytest.approx(least, rel=0.005)
    assert np.isnan(times[x > WEST + 1200]).all()
    given, made = describe(fuel), describe(result.folder / "arrival.tif")
    assert all(made[key] == given[key] for key in ["size", "geoTransform", "coordinateSystem"])

    fronts = result.folder / "fronts.geojson"
    report = tool("ogrinfo", "-al", "-so", fronts)
    assert 'ID["EPSG",32610]' in report and "time: Real" in report
    front, = [each for each in json.loads(fronts.read_text())["features"]
              if each["properties"]["time"] == 100]
    line, = front["geometry"]["coordinates"]
    assert np.hypot(*(np.array(line) - IGNITION).T) == pytest.approx(200, rel=0.01)

    paths = result.folder / "paths.geojson"
    assert 'ID["EPSG",32610]' in tool("ogrinfo", "-al", "-so", paths)
    for path, goal, time in zip(json.loads(paths.read_text())["features"], goals, [250, 0],
                                strict=True):
        first, *_, last = path["geometry"]["coordinates"]
        assert first + last == pytest.approx(IGNITION + goal, abs=0.01)
        assert path["properties"]["time"] == pytest.approx(time, abs=0.1)

    shared = hjdg.run(case, ranks=3).folder
    for name in ["arrival.tif", "fronts.geojson", "paths.geojson"]:
        assert (shared / name).read_bytes() == (result.folder / name).read_bytes()


def test_the_example_is_short_and_runs(hjdg):
    path = ROOT / "jobs/examples/fuel-map.yaml"
    assert len(path.read_text().splitlines()) < 10
    times, _, _ = read_raster(hjdg.run(path).folder / "arrival.tif")
    assert 0.8 < np.isfinite(times).mean() < 1


def test_an_evolution_writes_grids_across_a_resume(hjdg, fuel):
    hjdg.folder.joinpath("probes.csv").write_text(
        f'x,y,Name\n{WEST},{SOUTH},"mill,\n""old"""\n{WEST + 50},{SOUTH},=1+1\n')
    case = {"mesh": {"raster": "fuel.tif", "cells": [24, 18]}, "hamiltonian": "2 * hypot(px, py)",
            "initial": f"hypot(x - {IGNITION[0]}, y - {IGNITION[1]}) - 150", "end_time": 50,
            "output": {"grid": {"cells": [100, 70]}, "every": 40, "arrival": True, "front": True,
                       "solution": False, "probes": "probes.csv"}}
    folder = hjdg.run(case).folder
    result = hjdg.resume(folder, "--set", "end_time=100", ranks=2)
    grids = sorted(folder.glob("phi_*"))
    assert [float(describe(each)["metadata"][""]["time"]) for each in grids] == [0, 40, 50, 80, 100]
    phi, x, y = read_raster(grids[-1])
    distance = np.hypot(x - IGNITION[0], y - IGNITION[1]) - 150
    near = abs(distance - 200) < 20
    assert phi[near] == pytest.approx(distance[near] - 200, abs=0.5)
    times, _, _ = read_raster(folder / "arrival.tif")
    assert np.array_equal(np.isfinite(times), phi <= 0)
    outer = (distance > 60) & (phi <= 0)
    assert times[outer] == pytest.approx(distance[outer] / 2, abs=0.5)
    assert "Feature Count: 5" in tool("ogrinfo", "-al", "-so", folder / "fronts.geojson")
    with open(result.folder / "probes.csv", newline="") as table:
        assert [row["name"] for row in csv.DictReader(table)] == ['mill,\n"old"', "'=1+1"] * 5


def test_codes_that_the_table_lacks_are_listed(hjdg, tmp_path):
    codes = np.ones((40, 80), np.uint8)
    codes[0, 0], codes[39, 70], codes[20, 79] = 7, 5, 9
    write_tiff(tmp_path / "fuel.tif", codes)
    case = {**FIRE, "fields": {"F": {"raster": "fuel.tif", "table": {1: 2, -3: 0}}},
            "mesh": {"raster": "fuel.tif", "box": [WEST, WEST + 79 * PIXEL, 0, 1e7], "cells": 9}}
    assert "has the codes 5, 7 under the mesh" in hjdg.run(case, ranks=2, expect=2).error
    hjdg.run(case, "--set", "fields.F.table.default=1")


SLOPE = 3 * np.arange(40) - 2 * np.arange(36)[:, None]
INNER_BOX = {"box": [WEST + 300, WEST + 700, SOUTH + 300, SOUTH + 700], "cells": 4}
INNER_POINTS = np.random.default_rng(1).uniform(310, 690, (20, 2)) + [WEST, SOUTH]


def slope_at(x, y):
    return 3 * ((x - WEST) / PIXEL - 0.5) - 2 * ((SOUTH - y) / PIXEL + 35.5)


@pytest.mark.parametrize("name, words", [
    ("tiled.tif", "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 -co COMPRESS=LZW"),
    ("scaled.tif", "-scale 0 1 10 12 -a_scale 0.5 -a_offset -5"),
    ("a.vrt", ""), ("a.nc", ""), ("a.img", ""), ("a.bil", "-of EHdr"), ("a.asc", ""),
    ("a.gpkg", "-ot Float32")])
def test_formats_give_the_same_field(hjdg, tmp_path, name, words):
    given = write_tiff(tmp_path / "given.tif", SLOPE.astype(np.int16))
    tool("gdal_translate", *words.split(), given, tmp_path / name)
    result = sample(hjdg, {"raster": name}, INNER_BOX, INNER_POINTS)
    assert result.probes["phi"] == pytest.approx(slope_at(*INNER_POINTS.T), abs=1e-6)


@pytest.mark.parametrize("transform, crs", [
    ((WEST, PIXEL, 0, SOUTH, 0, PIXEL), UTM), ((WEST - 200, 28, 9, SOUTH + 900, 9, -28), UTM),
    ((-123.003, 4e-4, 0, 37.959, 0, -3e-4), "EPSG:4326")], ids=["south up", "turned", "degrees"])
def test_a_raster_is_brought_to_the_mesh(hjdg, tmp_path, transform, crs):
    places = project(np.stack(centres((40, 40), transform), -1), crs, UTM)
    write_tiff(tmp_path / "a.tif", slope_at(places[..., 0], places[..., 1]), transform, crs)
    result = sample(hjdg, {"raster": "a.tif"}, INNER_BOX, INNER_POINTS, keys={"crs": UTM})
    assert result.probes["phi"] == pytest.approx(slope_at(*INNER_POINTS.T), abs=0.05)


@pytest.mark.parametrize("array", [
    SLOPE.astype(">i2"), np.asfortranarray(SLOPE, np.float32), SLOPE[None] * 1.0])
def test_npy_needs_no_gdal(hjdg, tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    field = {"raster": "a.npy", "box": [WEST, WEST + 1200, SOUTH, SOUTH + 1080]}
    output = {"output": {"grid": {"cells": [5, 3], "format": "npy"}}}
    result = sample(hjdg, field, INNER_BOX, INNER_POINTS, keys=output, env=WITHOUT_GDAL)
    assert result.probes["phi"] == pytest.approx(slope_at(*INNER_POINTS.T), abs=1e-6)
    x, y = centres((3, 5), (WEST + 300, 80, 0, SOUTH + 700, 0, -400 / 3))
    assert np.load(result.folder / "phi_0000.npy") == pytest.approx(slope_at(x, y), abs=1e-6)


def test_asc_keeps_its_system_without_gdal(hjdg, fuel):
    tool("gdal_translate", fuel, fuel.with_suffix(".asc"))
    case = json.loads(json.dumps(FIRE).replace(".tif", ".asc"))
    folder = hjdg.run(case, "--set", "output.front=true", env=WITHOUT_GDAL).folder
    assert np.isnan(check_fire(folder / "arrival.asc")[0][:, -1]).all()
    assert "UTM zone 10N" in describe(folder / "arrival.asc")["coordinateSystem"]["wkt"]
    assert "UTM zone 10N" in tool("ogrinfo", "-al", "-so", folder / "fronts.geojson")
    error = hjdg.run(FIRE, env=WITHOUT_GDAL, expect=2).error
    assert "is a GeoTIFF" in error and "gdal-bin" in error and "gdal_translate" in error


def test_gdal_is_loaded_only_for_its_files_and_only_on_one_rank(hjdg, fuel):
    def loads(case):
        log = hjdg.folder / f"loader{len(hjdg.jobs)}"
        hjdg.run(case, ranks=2, env={"LD_DEBUG": "files", "LD_DEBUG_OUTPUT": str(log)})
        return sum("libgdal" in each.read_text() for each in log.parent.glob(log.name + ".*"))
    np.save(hjdg.folder / "a.npy", np.ones((3, 3)))
    assert loads(FIRE) == 1
    assert loads({**FIRE, "mesh": INNER_BOX, "fields": {"F": {"raster": "a.npy"}},
                  "output": {"grid": {"format": "asc"}}}) == 0


def test_degrees_are_projected_or_refused(hjdg, tmp_path):
    transform = north_up(30, west=16.5, south=60, pixel=0.001)
    write_tiff(tmp_path / "fuel.tif", np.full((30, 50), 2.0), transform, "EPSG:4326")
    case = {**FIRE, "fields": {"F": {"raster": "fuel.tif"}}, "sources": [{"at": [16.52, 60.01]}]}
    result = hjdg.run(case)
    assert "UTM zone 33N" in result.stderr
    times, lon, lat = read_raster(result.folder / "arrival.tif")
    ground = project(np.stack([lon, lat], -1), "EPSG:4326", "+proj=aeqd +lon_0=16.52 +lat_0=60.01")
    reached = np.isfinite(times)
    assert reached[2:-2, 3:-3].all()
    assert times[reached] == pytest.approx(np.hypot(*ground[reached].T) / 2, rel=2e-3, abs=0.1)
    assert describe(result.folder / "arrival.tif")["geoTransform"] == pytest.approx(transform)

    in_box = {**case, "mesh": {"box": [16.5, 16.55, 60, 60.03], "cells": 4}}
    assert "is in degrees" in hjdg.run(in_box, expect=2).error
    assert hjdg.run({**in_box, "crs": "none"}).stderr == ""
    assert "projected" in hjdg.run({**case, "crs": "EPSG:4326"}, expect=2).error
    assert "up to 2 times those on the ground" in hjdg.run({**case, "crs": 3857}).stderr


def test_points_in_degrees_meet_a_raster_in_metres(hjdg, fuel):
    lon, lat = project(IGNITION, UTM, "EPSG:4326")
    write_geojson(fuel.with_name("start.geojson"), ("Point", [lon, lat]))
    fuel.with_name("start.csv").write_text(f"lat,lon\n{lat},{lon}\n")
    for name in ["start.geojson", "start.csv"]:
        check_fire(hjdg.run({**FIRE, "sources": {"points": name}}).folder / "arrival.tif")


def test_a_system_without_a_code_is_kept(hjdg, fuel):
    local = "+proj=tmerc +lon_0=11.3 +x_0=500000 +datum=WGS84"
    write_tiff(fuel, np.full((20, 20), 101, np.int16), crs=local)
    folder = hjdg.run(FIRE, "--set", "output.front=true").folder
    for name in ["arrival.tif", "fronts.geojson"]:
        assert system(tool("gdalsrsinfo", "-o", "proj4", folder / name)).IsSame(system(local))


@pytest.mark.parametrize("damage, said", [
    (lambda data: data[:len(data) // 2], "GDAL cannot read it"),
    (lambda data: b"<html>Not found</html>", "GDAL cannot read it"),
    (lambda data: b"\x93NUMPY\x01\x00\x02\x00{}", "no header of a .npy")])
def test_a_damaged_raster_is_an_error_on_all_ranks(hjdg, fuel, damage, said):
    fuel.write_bytes(damage(fuel.read_bytes()))
    assert said in hjdg.run(FIRE, ranks=2, expect=2).error


def test_a_mosaic_with_a_missing_part_is_an_error(hjdg, fuel):
    part = shutil.copy(fuel, fuel.with_name("part.tif"))
    tool("gdalbuildvrt", fuel.with_name("all.vrt"), part)
    part.unlink()
    assert "part.tif" in hjdg.run(FIRE, "--set", "fields.F.raster=all.vrt", expect=2).error


def mosaic_of(source):
    return f"""<VRTDataset rasterXSize="48" rasterYSize="36">
        <GeoTransform>{str(north_up(36))[1:-1]}</GeoTransform>
        <VRTRasterBand dataType="Int16" band="1"><SimpleSource>
        <SourceFilename relativeToVRT="0">{source}</SourceFilename><SourceBand>1</SourceBand>
        </SimpleSource></VRTRasterBand></VRTDataset>"""


def test_nothing_is_fetched_from_a_server(hjdg, fuel):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}"
        files = {
            "curl.vrt": mosaic_of(f"/vsicurl/{address}/a.tif"),
            "http.vrt": mosaic_of(f"{address}/a.tif"),
            "nested.vrt": mosaic_of(hjdg.folder / "http.vrt"),
            "service.xml": f"<GDAL_WMTS><GetCapabilitiesUrl>{address}</GetCapabilitiesUrl>"
                           "</GDAL_WMTS>",
            "served.vrt": mosaic_of(hjdg.folder / "service.xml"),
            "linked.geojson": json.dumps({
                "type": "FeatureCollection",
                "crs": {"type": "link", "properties": {"href": address}},
                "features": [{"type": "Feature", "properties": {},
                              "geometry": {"type": "Point", "coordinates": [-123, 38]}}]})}
        for name, text in files.items():
            (hjdg.folder / name).write_text(text)
        direct = {"no_proxy": "*", "PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": address}
        for name in [*files, f"/vsicurl/{address}/a.tif", f"{address}/a.tif"]:
            key = "sources={points: %s}" if "json" in name else "fields.F.raster=%s"
            error = hjdg.run(FIRE, "--set", key % name, expect=2, env=direct).error
            assert "only local files" in error, name
        assert "EPSG:32610" in hjdg.run({**FIRE, "crs": address}, expect=2, env=direct).error
        # With its network on, PROJ would fetch the grid that shifts this old datum.
        write_geojson(hjdg.folder / "old.geojson", ("Point", [-122.995, 37.951]), crs="EPSG:4267")
        hjdg.run({**FIRE, "sources": {"points": "old.geojson"}}, env=direct)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
