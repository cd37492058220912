#!/usr/bin/env python3
"""A ROS 2 node that sweeps a floor with Nav2, from where the robot stands.

    sweep.py request.json map.yaml map.pgm
    sweep.py --robot NUMBER JOB_ID

It sends each path of the plan to FollowPath, switches the tool on the topic `tool`, and posts where
it drove. When a path is blocked, it has the rest planned round the place.
Nav2 needs controllers.yaml.
The second form drives one robot's trips of a job that is already planned. It keeps the plan's order
with the nodes of the job's other robots, on the topic `/oarp/reached`.
OARP_URL names the service, and OARP_KEY holds a key if it needs one.
Only the class `Nav2` and `main` use ROS.
"""

from __future__ import annotations

import json
import math
import os
import sys
from pathlib import Path
from typing import Any, Callable, NamedTuple, Protocol

import requests

BLOCKAGE = 0.8  # metres kept out of ahead of a stopped robot: its lookahead, and a little more
MOST_BLOCKAGES = 20
MOST_NEWS = 5000  # messages that are kept for a node that starts late
CREEP = 0.05  # m/s at a path's end; a speed limit of 0 would mean none
RUN_OUT = 0.25  # metres: CurvedGoal's xy_goal_tolerance
SPACING = 0.05  # metres between the poses of a path
POSES_TO_AIM = 5  # Curved's lookahead_dist, in poses
LAG = 0.15  # seconds until a new speed limit holds: one tick of the node, and one of the follower
MARGIN = 0.7  # of the robot's braking and turn rate; the rest is for the follower's corrections
SPIN_RATE = 0.5  # rad/s: Straight's rotate_to_heading_angular_vel
LIMITS = {"acceleration": 0.5, "turn_rate_deg": 30}  # the service's defaults
STILL = 0.05  # metres and radians: what localisation may drift while the robot stands
# FollowPath's PATIENCE_EXCEEDED, FAILED_TO_MAKE_PROGRESS and NO_VALID_CONTROL. The second is what
# comes when the Collision Monitor holds the robot.
OBSTACLE_CODES = (104, 105, 106)


class Pose(NamedTuple):
    x: float
    y: float
    yaw: float


class Robot(Protocol):
    def pose(self) -> Pose: ...
    def seconds(self) -> float: ...
    def switch_tool(self, on: bool) -> None: ...
    def limit_speed(self, speed: float) -> None: ...

    def follow(self, poses: list[Pose], controller: str, tick: Callable[[], None]) -> bool:
        """Whether it got to the end, or else was blocked. Any other failure is raised.
        Calls `tick` about ten times a second."""

    def pause(self, seconds: float) -> None: ...

    def announce(self, news: str) -> None:
        """Tells all other robots, also those that begin to listen later."""

    def wait_for(self, news: str, tick: Callable[[], None]) -> None:
        """Stands still until some robot has announced it."""


def poses_of(path: dict) -> list[Pose]:
    return [Pose(pose["position"]["x"], pose["position"]["y"],
                 2 * math.atan2(pose["orientation"]["z"], pose["orientation"]["w"]))
            for pose in (stamped["pose"] for stamped in path["poses"])]


def turn(before: Pose, after: Pose) -> float:
    return abs(math.remainder(after.yaw - before.yaw, math.tau))


def with_reserve(machine: dict) -> dict:
    """The limits that the node drives by. A plan made with them has the real times."""
    limits = {name: machine.get(name) or default for name, default in LIMITS.items()}
    if not machine.get("turning_radius"):
        limits["turn_rate_deg"] = min(limits["turn_rate_deg"], math.degrees(SPIN_RATE))
    return machine | {name: MARGIN * limit for name, limit in limits.items()}


def require_obstacle(code: int | None, message: str = "") -> None:
    """Raises a path's failure unless it means an obstacle. Humble gives no code, so any may."""
    if code is not None and code not in OBSTACLE_CODES:
        raise RuntimeError(f"FollowPath failed with error {code}. {message}".strip())


def speeds_along(poses: list[Pose], top: float, machine: dict) -> list[float]:
    """A path has no speeds, and the follower does not brake before a curve. So we do."""
    speeds = [CREEP]
    for after, before in zip(poses[::-1], poses[-2::-1]):
        step = math.dist(before[:2], after[:2])
        braking = math.sqrt(speeds[-1] ** 2 + 2 * machine["acceleration"] * step)
        radius = step / turn(before, after) if turn(before, after) else math.inf
        turning = math.radians(machine["turn_rate_deg"]) * radius
        speeds.append(min(top, braking, turning))
    return speeds[::-1]


def speed_towards(pose: Pose, aim: Pose, machine: dict) -> float:
    """After a tight curve the follower is still turning. Any faster, it would swing wide.
    This is a correction, so it may use half of the reserve."""
    aside = abs((aim.y - pose.y) * math.cos(pose.yaw) - (aim.x - pose.x) * math.sin(pose.yaw))
    radius = math.dist(pose[:2], aim[:2]) ** 2 / (2 * aside) if aside else math.inf
    return max(CREEP, math.radians(machine["turn_rate_deg"]) * (1 + 1 / MARGIN) / 2 * radius)


def run_out(poses: list[Pose], reverse: bool) -> list[Pose]:
    """Poses that carry the last curve on. The follower stops its goal tolerance short of their end,
    and so on the path's own. A robot that steers could not make up for stopping early."""
    before, (x, y, yaw) = poses[-2:]
    step = RUN_OUT / 5
    bend = math.remainder(yaw - before.yaw, math.tau) / (math.dist(before[:2], (x, y)) or math.inf)
    bend = max(-0.1, min(bend * step, 0.1))  # a tight curve would come back on itself
    ahead, added = -step if reverse else step, []
    for _ in range(5):
        x, y = x + ahead * math.cos(yaw + bend / 2), y + ahead * math.sin(yaw + bend / 2)
        yaw += bend
        added.append(Pose(x, y, yaw))
    return added


def blockage_at(pose: Pose, reverse: bool, machine: dict) -> dict:
    """A box across the robot's way, just beyond its body."""
    body = machine.get("footprint") or [[0, 0]]
    ahead = -1 if reverse else 1
    near = max(ahead * x for x, _ in body) + machine["clearance"] + 0.05
    side = max(abs(y) for _, y in body) + machine["clearance"]
    corners = [(near, side), (near, -side), (near + BLOCKAGE, -side), (near + BLOCKAGE, side)]
    cos, sin = ahead * math.cos(pose.yaw), ahead * math.sin(pose.yaw)
    ring = [[pose.x + x * cos - y * sin, pose.y + x * sin + y * cos] for x, y in corners]
    return {"type": "Polygon", "coordinates": [ring + ring[:1]]}


def features_of(area: dict | None) -> list[dict]:
    if not area or area["type"] == "FeatureCollection":
        return area["features"] if area else []
    return [area if area["type"] == "Feature" else {"type": "Feature", "geometry": area}]


class Sweeper:
    def __init__(self, robot: Robot, url: str, key: str | None = None) -> None:
        self.robot, self.url, self.session = robot, url, requests.Session()
        if key:
            self.session.headers["Authorization"] = f"Bearer {key}"
        self.tool_on = False
        self.track: list[dict] = []  # not yet posted

    def call(self, method: str, route: str, **arguments: Any) -> dict:
        response = self.session.request(method, self.url + route, timeout=60, **arguments)
        if not response.ok:
            raise RuntimeError(response.json()["detail"])
        return response.json()

    def sweep(self, request: dict, map_files: list[Path]) -> str:
        """Returns the id of the last job."""
        files = [("file", (file.name, file.read_bytes())) for file in map_files]
        request = request | {"map_id": self.call("POST", "/v1/maps", files=files)["id"],
                             "robot": with_reserve(request.get("robot", {}))}
        for blockages in range(MOST_BLOCKAGES + 1):
            start = self.robot.pose()
            job = self.plan(request | {"start": start._asdict()})
            if len(job["request"]["fleet"] or []) > 1:
                raise RuntimeError(f"Start a node for each robot, with --robot NUMBER {job['id']}.")
            failed = self.drive(job, 0)
            if not failed:
                return job["id"]
            here = self.robot.pose()
            if blockages and max(math.dist(start[:2], here[:2]), turn(start, here)) < STILL:
                raise RuntimeError(f"The robot cannot move from ({here.x:.2f}, {here.y:.2f}). "
                                   f"Free it, and resume job {job['id']}.")
            blockage = blockage_at(here, failed["reverse"], job["request"]["robot"])
            features = features_of(request.get("keep_out")) + features_of(blockage)
            # With no `progress`, what is left to do is taken from the track.
            request |= {"keep_out": {"type": "FeatureCollection", "features": features},
                        "resume": {"job_id": job["id"]}}
        raise RuntimeError(f"Gave up after {MOST_BLOCKAGES} blockages.")

    def join(self, job_id: str, robot: int) -> None:
        """One robot cannot have its route planned anew alone, since the others rely on it."""
        failed = self.drive(self.call("GET", f"/v1/jobs/{job_id}"), robot)
        if failed:
            raise RuntimeError(f"Route {failed['route']} is blocked after waypoint "
                               f"{failed['waypoint']}. Stop all robots, and resume the job.")

    def plan(self, request: dict) -> dict:
        job = self.call("POST", "/v1/jobs", json=request)
        while job["state"] in ("queued", "running"):
            job = self.call("GET", f"/v1/jobs/{job['id']}", headers={"Prefer": "wait=30"})
        if job["state"] != "succeeded":
            raise RuntimeError(job["error"]["detail"] if job["error"] else "It was cancelled.")
        return job

    def drive(self, job: dict, robot: int) -> dict | None:
        """Drives a robot's trips. Returns the path that failed, if one did."""
        routes = self.call("GET", f"/v1/jobs/{job['id']}/plan")["routes"]
        trips = [number for number, route in enumerate(routes) if route["robot"] == robot]
        if not trips:
            raise RuntimeError(f"The job has no robot {robot}.")
        for route in trips:
            if route != trips[0]:  # it stays at its dock as long as planned, to charge and refill
                came, leaves = routes[route - 1]["waypoints"][-1], routes[route]["waypoints"][0]
                self.robot.pause(leaves["clock"] - came["clock"])
            if failed := self.drive_trip(job, route):
                return failed
        return None

    def keep_order(self, job: dict, path: dict) -> None:
        if path.get("awaited"):
            self.robot.announce(f"{job['id']} {path['route']} {path['waypoint']}")

        def stand() -> None:
            self.switch_tool(False)
            self.note_pose()

        for other in path.get("after", []):
            self.robot.wait_for(f"{job['id']} {other['route']} {other['waypoint']}", stand)

    def drive_trip(self, job: dict, route: int) -> dict | None:
        query = {"format": "ros_paths", "route": route}
        paths = self.call("GET", f"/v1/jobs/{job['id']}/plan", params=query)["paths"]
        try:
            for path in paths:
                self.keep_order(job, path)
                moves = len(path["path"]["poses"]) > 1
                if moves and not self.follow(path, job["request"]["robot"]):
                    return path
                self.post_track(job, route, must=False)
            return None
        finally:
            self.switch_tool(False)
            self.note_pose()
            self.post_track(job, route, must=True)

    def follow(self, path: dict, machine: dict) -> bool:
        poses, spins = poses_of(path["path"]), not machine.get("turning_radius")
        straight = spins and not path["reverse"] and all(turn(poses[0], at) < 0.01 for at in poses)
        spin = [self.robot.pose()._replace(yaw=poses[0].yaw)] * 2  # a path that only turns
        if spins and not straight and not self.robot.follow(spin, "Straight", self.note_pose):
            return False
        speeds, reached = speeds_along(poses, path["max_speed"], machine), 0

        def tick() -> None:
            nonlocal reached
            here = self.robot.pose()
            reached = min(range(reached, min(reached + 20, len(poses))),
                          key=lambda index: math.dist(here[:2], poses[index][:2]))
            aim = poses[min(reached + POSES_TO_AIM, len(poses) - 1)]
            steering = math.inf if straight else speed_towards(here, aim, machine)
            soon = reached + int(speeds[reached] * LAG / SPACING)
            self.robot.limit_speed(min(steering, *speeds[reached:soon + 1]))
            self.note_pose()

        self.switch_tool(path["action"] == "cover")
        tick()
        if straight:
            return self.robot.follow(poses, "Straight", tick)
        controller = "Reverse" if path["reverse"] else "Curved"
        if not self.robot.follow(poses + run_out(poses, path["reverse"]), controller, tick):
            return False
        # A path that ends in a hairpin comes near its goal early.
        short = spins and math.dist(self.robot.pose()[:2], poses[-1][:2]) > RUN_OUT / 2
        return not short or self.robot.follow([self.robot.pose(), poses[-1]], "Straight", tick)

    def switch_tool(self, on: bool) -> None:
        self.tool_on = on
        self.robot.switch_tool(on)

    def note_pose(self) -> None:
        self.track.append(self.robot.pose()._asdict()
                          | {"t": self.robot.seconds(), "tool": self.tool_on})

    def post_track(self, job: dict, route: int, must: bool) -> None:
        """A batch that is sent twice does no harm, so one that may be lost is sent again."""
        try:
            self.call("POST", f"/v1/jobs/{job['id']}/track",
                      json={"route": route, "poses": self.track})
            self.track = []
        except requests.RequestException:
            if must:
                raise


class Nav2:
    """The robot, through ROS 2."""

    def __init__(self) -> None:
        import rclpy
        from nav2_msgs.action import FollowPath
        from nav2_msgs.msg import SpeedLimit
        from rclpy.action import ActionClient
        from rclpy.qos import DurabilityPolicy, QoSProfile
        from std_msgs.msg import Bool, String
        from tf2_ros import Buffer, TransformListener

        self.node = rclpy.create_node("oarp_sweep")
        self.spin = lambda seconds: rclpy.spin_once(self.node, timeout_sec=seconds)
        self.base = self.node.declare_parameter("base_frame", "base_link").value
        self.transforms = Buffer()
        self.listener = TransformListener(self.transforms, self.node)
        self.tool = self.node.create_publisher(Bool, "tool", 10)
        self.limit = self.node.create_publisher(SpeedLimit, "speed_limit", 10)
        kept = QoSProfile(depth=MOST_NEWS, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self.heard: set[str] = set()
        self.news = self.node.create_publisher(String, "/oarp/reached", kept)
        self.node.create_subscription(String, "/oarp/reached",
                                      lambda message: self.heard.add(message.data), kept)
        self.follower = ActionClient(self.node, FollowPath, "follow_path")
        self.latest = rclpy.time.Time()
        self.follower.wait_for_server()
        while not self.transforms.can_transform("map", self.base, self.latest):
            self.spin(0.1)

    def pose(self) -> Pose:
        transform = self.transforms.lookup_transform("map", self.base, self.latest).transform
        at, rotation = transform.translation, transform.rotation
        return Pose(at.x, at.y, math.remainder(2 * math.atan2(rotation.z, rotation.w), math.tau))

    def seconds(self) -> float:
        return self.node.get_clock().now().nanoseconds / 1e9

    def switch_tool(self, on: bool) -> None:
        self.tool.publish(self.tool.msg_type(data=on))

    def limit_speed(self, speed: float) -> None:
        self.limit.publish(self.limit.msg_type(percentage=False, speed_limit=float(speed)))

    def follow(self, poses: list[Pose], controller: str, tick: Callable[[], None]) -> bool:
        from action_msgs.msg import GoalStatus
        from geometry_msgs.msg import PoseStamped
        from nav2_msgs.action import FollowPath

        goal = FollowPath.Goal(controller_id=controller, goal_checker_id=controller + "Goal")
        goal.path.header.frame_id = "map"
        for x, y, yaw in poses:
            stamped = PoseStamped(header=goal.path.header)
            position, orientation = stamped.pose.position, stamped.pose.orientation
            position.x, position.y = x, y
            orientation.z, orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
            goal.path.poses.append(stamped)
        handle = self.wait(self.follower.send_goal_async(goal), tick)
        if not handle.accepted:
            raise RuntimeError("Nav2 refused a path. Is its controller server active?")
        try:
            answer = self.wait(handle.get_result_async(), tick)
        except BaseException:
            handle.cancel_goal_async()  # or the robot would drive on
            raise
        if answer.status == GoalStatus.STATUS_SUCCEEDED:
            return True
        if answer.status == GoalStatus.STATUS_CANCELED:
            raise RuntimeError("The path was cancelled.")
        require_obstacle(getattr(answer.result, "error_code", None),
                         getattr(answer.result, "error_msg", ""))
        self.pause(3)  # to come to rest
        return False

    def pause(self, seconds: float) -> None:
        end = self.seconds() + seconds
        while self.seconds() < end:
            self.spin(0.02)

    def announce(self, news: str) -> None:
        self.news.publish(self.news.msg_type(data=news))

    def wait_for(self, news: str, tick: Callable[[], None]) -> None:
        while news not in self.heard:
            self.pause(0.1)
            tick()

    def wait(self, future: Any, tick: Callable[[], None]) -> Any:
        while not future.done():
            self.pause(0.1)
            tick()
        return future.result()


def main() -> None:
    import rclpy
    from rclpy.signals import SignalHandlerOptions
    from rclpy.utilities import remove_ros_args

    words = remove_ros_args()[1:]
    joins = len(words) == 3 and words[0] == "--robot" and words[1].isdigit()
    if len(words) < 2 or (words[0] == "--robot" and not joins):
        sys.exit(__doc__)
    # ROS must outlive Ctrl-C, for long enough to stop the robot and its tool.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    url = os.environ.get("OARP_URL", "http://127.0.0.1:8080")
    robot = Nav2()
    sweeper = Sweeper(robot, url, os.environ.get("OARP_KEY"))
    try:
        if joins:
            job_id = words[2]
            sweeper.join(job_id, int(words[1]))
        else:
            request, *files = map(Path, words)
            job_id = sweeper.sweep(json.loads(request.read_text()), files)
    except RuntimeError as error:
        sys.exit(str(error))
    print(f"Done. The report is at {url}/v1/jobs/{job_id}/report?format=html")
    while joins:  # what it has announced is kept only while it runs
        robot.pause(1)


if __name__ == "__main__":
    main()
