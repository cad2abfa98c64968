"""Polygons, lines and points from GIS files, and meshes from outlines."""
import csv

import meshio
import numpy as np
import pytest

from maps import SOUTH, UTM, WEST, project, read_raster, square, tool, write_geojson

ORIGIN = np.array([WEST, SOUTH])
BOX = {"box": [WEST, WEST + 1000, SOUTH, SOUTH + 1000], "cells": 40, "shape": "rectangle"}


def in_degrees(points):
    return project(ORIGIN + points, UTM, "EPSG:4326")


def values_of(hjdg, field, points, **options):
    case = {"mesh": BOX, "crs": UTM, "fields": {"f": field}, "hamiltonian": "px", "initial": "f",
            "end_time": 0, "stabiliser": "none", "output": {"solution": False}}
    return hjdg.final_phi(case, ORIGIN + points, **options)


@pytest.mark.parametrize("name", ["lakes.geojson", "lakes.shp", "lakes.gpkg"])
def test_polygons_have_holes_and_parts_and_merge(hjdg, tmp_path, name):
    given = write_geojson(
        tmp_path / "given.geojson",
        ("MultiPolygon", [[in_degrees(square(100, 100, 400)), in_degrees(square(200, 200, 200))],
                          [in_degrees(square(700, 100, 200))]]),
        ("Polygon", [in_degrees(square(100, 700, 200))]),
        ("Polygon", [in_degrees(square(250, 700, 200))]))  # overlaps the last
    system = [] if name.endswith("json") else ["-t_srs", "EPSG:3310"]
    tool("ogr2ogr", *system, tmp_path / name, given)
    points = np.array([[120, 310], [310, 220], [810, 120], [260, 740], [560, 310]])
    found = values_of(hjdg, {"polygon": name}, points, ranks=1 + name.endswith("shp"))
    assert found == pytest.approx([-20, 20, -20, -40, 60], abs=0.01)


def test_layers_are_chosen_by_kind_or_by_name(hjdg, tmp_path):
    layers = {"roads": ("MultiLineString", [ORIGIN + [[0, 100], [500, 100]],
                                            ORIGIN + [[900, 0], [900, 1000]]]),
              "wells": ("MultiPoint", ORIGIN + [[0, 0], [510, 1000]]),
              "lakes": ("Polygon", [ORIGIN + square(0, 0, 600)])}
    for index, (layer, feature) in enumerate(layers.items()):
        given = write_geojson(tmp_path / "given.geojson", feature, crs=UTM)
        tool("ogr2ogr", *["-update"] * bool(index), "-nln", layer, tmp_path / "all.gpkg", given)
    points = np.array([[310, 160], [710, 560]])
    roads = values_of(hjdg, {"distance": "all.gpkg", "layer": "roads"}, points)
    assert roads == pytest.approx([60, 190], abs=1e-6)
    wells = values_of(hjdg, {"distance": "all.gpkg", "layer": "wells"}, points)
    assert wells == pytest.approx([np.hypot(310, 160), np.hypot(200, 440)], abs=0.01)
    assert values_of(hjdg, {"polygon": "all.gpkg"}, points) == pytest.approx([-160, 110])
    case = {"mesh": BOX, "hamiltonian": "hypot(px, py)", "solve": "arrival"}
    unsure = {**case, "fields": {"d": {"distance": "all.gpkg"}}, "sources": {"inside": "d - 9"}}
    assert "lakes, roads, wells" in ", ".join(sorted(
        hjdg.run(unsure, expect=2).error.split("layers ")[1].split(";")[0].split(", ")))
    lines = {**case, "sources": {"points": "all.gpkg", "layer": "roads"}}
    assert "feature 1 is not a point" in hjdg.run(lines, expect=2).error


def test_a_mesh_is_made_from_an_outline_with_a_hole_and_an_island(hjdg, tmp_path):
    rings = [square(0, 0, 1000), square(300, 300, 400), square(400, 400, 200)]
    shore = np.linspace([0, 0], [1000, 0], 500)[:-1]  # far more vertices than the cells need
    write_geojson(tmp_path / "lake.geojson", ("MultiPolygon", [
        [in_degrees([*shore, *rings[0][1:]]), in_degrees(rings[1])], [in_degrees(rings[2])]]))
    write_geojson(tmp_path / "start.geojson", ("Point", in_degrees([100, 500]), {"time": 7}))
    write_geojson(tmp_path / "goals.geojson", ("Point", in_degrees([900, 500]), {"Name": "Öst"}),
                  ("Point", in_degrees([500, 500]), {"Name": "isle"}))
    case = {"mesh": {"polygon": "lake.geojson", "size": 40}, "hamiltonian": "hypot(px, py)",
            "sources": {"points": "start.geojson"}, "solve": "arrival",
            "output": {"probes": "goals.geojson", "grid": {"cells": 10}}}
    result = hjdg.run(case, ranks=2)
    with open(result.folder / "probes.csv", encoding="utf-8") as table:
        found = {row["name"]: float(row["arrival"]) for row in csv.DictReader(table)}
    assert found == pytest.approx({"Öst": 7 + 400 + 2 * np.hypot(200, 200), "isle": np.nan},
                                  rel=0.01, nan_ok=True)
    snapshot = meshio.read(result.snapshots[0][1])
    a, b, c = snapshot.points[snapshot.cells[0].data[:, :3].T, :2]
    areas = np.cross(b - a, c - a) / 2
    assert areas.sum() == pytest.approx(880_000, rel=1e-5) and areas.min() > 200
    times, _, _ = read_raster(result.folder / "arrival.tif")
    assert np.isnan(times[3:7, 3:7]).all() and np.isfinite(times).sum() == 84
    assert "in metres" in hjdg.run(case, "--set", "mesh.size=0.001", expect=2).error


def test_an_outline_in_a_table_names_its_walls(hjdg, tmp_path):
    np.savetxt(tmp_path / "plate.csv", [*square(0, 0, 3), *square(1, 1, 1)], delimiter=",")
    case = {"mesh": {"polygon": "plate.csv", "size": 0.25}, "hamiltonian": "px", "end_time": 0,
            "fields": {"a": {"distance": "outline"}, "b": {"distance": "holes"}},
            "initial": "a + 10 * b", "stabiliser": "none"}
    assert hjdg.final_phi(case, [(0.3, 1.5)], env={"HJDG_GDAL": "none"}) == pytest.approx(7.3)


def test_geojson_in_plain_numbers_is_taken_as_it_is(hjdg, tmp_path):
    case = {"fields": {"f": {"polygon": "a.geojson"}}, "hamiltonian": "px", "initial": "f",
            "end_time": 0, "stabiliser": "none"}
    for scale in [1, 1000]:
        write_geojson(tmp_path / "a.geojson", ("Polygon", [scale * np.array(square(0, 0, 1))]))
        mesh = {"box": [0, 2 * scale, 0, scale], "cells": 4}
        result = hjdg.run({**case, "mesh": mesh}, probes=[(1.6 * scale, 0.4 * scale)])
        assert result.probes["phi"] == pytest.approx(0.6 * scale)
        assert ("taken as lengths" in result.stderr) == (scale == 1)
    error = hjdg.run({**case, "mesh": mesh}, env={"HJDG_GDAL": "none"}, expect=2).error
    assert "is GeoJSON, which needs GDAL" in error
