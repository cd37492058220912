"""The maps, sites and jobs that the tests start from."""

from PIL import Image, ImageChops
from shapely.geometry import box, shape

ROOM = (0, 0, 16, 10)
NEAR = 0.05  # metres: a few pixels


def ros_map(folder, stem="room", specks=()):
    """A room of 16 by 10 m with a pillar."""
    image = Image.new("L", (160, 100), 254)
    image.paste(0, (70, 40, 90, 60))
    for speck in specks:
        image.putpixel(speck, 0)
    image.save(folder / f"{stem}.pgm")
    (folder / f"{stem}.yaml").write_text(
        f"image: {stem}.pgm\nresolution: 0.1\norigin: [0, 0, 0]\nnegate: 0\n"
        "occupied_thresh: 0.65\nfree_thresh: 0.196\n")
    return folder / f"{stem}.yaml", folder / f"{stem}.pgm"


def add_room(dashboard, **options):
    return dashboard.service.call("POST", "/v1/maps", data=box(*ROOM).wkt,
                                  params={"crs": "local", **options}).json()["id"]


def add_job(dashboard, map_id, **fields):
    request = {"map_id": map_id, "robot": {"tool_width": 1}, "effort": "fast", **fields}
    return dashboard.service.plan(request)[0]


def open_site(dashboard, zones=(), map_id=None, **fields):
    request = {"robot": {"tool_width": 1}, "effort": "fast", **fields}
    site = dashboard.service.call("POST", "/v1/sites", json={
        "name": "Hall", "map_id": map_id or add_room(dashboard), "zones": zones,
        "request": request}).json()
    dashboard.open(f"sites/{site['id']}")
    dashboard.find("#save-status", "Saved")
    return site


def zone(name, *bounds):
    return {"name": name, "area": box(*bounds).__geo_interface__}


def shapes_of(collection):
    return [shape(feature["geometry"]) for feature in collection["features"]]


def plan_of(dashboard, job):
    return dashboard.service.call("GET", f"/v1/jobs/{job['id']}/plan").json()


def differ(one, other):
    return ImageChops.difference(one, other).getbbox() is not None
