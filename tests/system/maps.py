"""Makes GIS files with GDAL's Python module, and reads results with its programs."""
import json
import subprocess

import numpy as np
from osgeo import gdal, gdal_array, osr

gdal.UseExceptions()

UTM = "EPSG:32610"
WEST, SOUTH, PIXEL = 500_000, 4_200_000, 30


def tool(*words, **options):
    return subprocess.run([str(word) for word in words], check=True, capture_output=True,
                          text=True, **options).stdout


def north_up(rows, west=WEST, south=SOUTH, pixel=PIXEL):
    return (west, pixel, 0, south + rows * pixel, 0, -pixel)


def write_tiff(path, values, transform=None, crs=UTM, no_data=None, options=()):
    rows, columns = values.shape
    kind = gdal_array.NumericTypeCodeToGDALTypeCode(values.dtype)
    file = gdal.GetDriverByName("GTiff").Create(str(path), columns, rows, 1, kind, list(options))
    file.SetGeoTransform(transform or north_up(rows))
    file.SetSpatialRef(system(crs))
    if no_data is not None:
        file.GetRasterBand(1).SetNoDataValue(no_data)
    file.GetRasterBand(1).WriteArray(values)
    return path


def read_raster(path):
    """The values, with nan for no data, and the centres of the pixels."""
    file = gdal.Open(str(path))
    band = file.GetRasterBand(1)
    values = np.where(band.GetMaskBand().ReadAsArray(), band.ReadAsArray(), np.nan)
    return values, *centres(values.shape, file.GetGeoTransform())


def centres(shape, transform):
    row, column = np.indices(shape) + 0.5
    return (transform[0] + column * transform[1] + row * transform[2],
            transform[3] + column * transform[4] + row * transform[5])


def describe(path):
    return json.loads(tool("gdalinfo", "-json", path))


def system(name):
    made = osr.SpatialReference()
    made.SetFromUserInput(name)
    made.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return made


def project(points, source, target):
    points = np.asarray(points, float)
    way = osr.CoordinateTransformation(system(source), system(target))
    return np.array(way.TransformPoints(points.reshape(-1, 2)))[:, :2].reshape(points.shape)


def square(x, y, side):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def write_geojson(path, *features, crs=None):
    """Each feature is a type of geometry, its coordinates, and perhaps its properties."""
    content = {"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": rest[0] if rest else {},
         "geometry": {"type": kind, "coordinates": coordinates}}
        for kind, coordinates, *rest in features]}
    if crs:
        content["crs"] = {"type": "name", "properties": {"name": crs}}
    path.write_text(json.dumps(content, default=np.ndarray.tolist))
    return path
