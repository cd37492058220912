openapi: 3.0.3
info:
  title: oarp
  version: "1"
  license:
    name: GPL-3.0-or-later
  description: |
    Upload a map, describe a robot, and get the route that sweeps the floor in the least time.

    Units are metres, seconds and radians, in the map's own frame, with y up and yaw
    counter-clockwise from +x. A name that ends in `_deg` is in degrees.

    A body is judged by its content, so only a multipart form needs a `Content-Type`. Every error is
    a problem document with a stable `code`. Every `GET` also answers `HEAD`, and every answer has an
    `X-Request-Id`. Later releases add fields and codes: ignore those that you do not know.
servers:
  - url: /
security:
  - {}
  - key: []
tags:
  - name: Maps
  - name: Jobs
  - name: Service
paths:
  /v1/maps:
    post:
      tags: [Maps]
      operationId: addMap
      summary: Upload a map
      description: |
        Send one file as the body, or several as a form: `-F file=@map.yaml -F file=@map.pgm`. The
        format is told from the content. Each parameter may also be a form field.
      parameters:
        - name: name
          in: query
          description: A name for people. By default it comes from the file.
          schema: {type: string}
        - name: crs
          in: query
          description: "`local` for plain metres, or `EPSG:n`. Settles what the file's numbers mean."
          schema: {type: string, example: "EPSG:32617"}
        - name: datum
          in: query
          description: "`LON,LAT` of x = 0, y = 0. Gives a local map a place on Earth."
          schema: {type: string, example: "8.54,47.37"}
        - name: resolution
          in: query
          description: The side of a pixel, for an image with no YAML file.
          schema: {type: number, minimum: 0.0001, maximum: 1000}
        - name: origin
          in: query
          description: "`X,Y,YAW` of an image's lower left corner."
          schema: {type: string, example: "-10,-10,0"}
        - name: unknown
          in: query
          description: What the unknown space of an occupancy map counts as.
          schema: {type: string, enum: [blocked, free], default: blocked}
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required: [file]
              properties:
                file:
                  type: array
                  items: {type: string, format: binary}
          application/octet-stream:
            schema: {type: string, format: binary}
      responses:
        "200":
          description: The same map was there already.
          headers:
            Location: {$ref: "#/components/headers/Location"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Map"}
        "201":
          description: The new map.
          headers:
            Location: {$ref: "#/components/headers/Location"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Map"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    get:
      tags: [Maps]
      operationId: listMaps
      summary: List the maps, newest first
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of maps.
          content:
            application/json:
              schema:
                type: object
                required: [items, next]
                properties:
                  items:
                    type: array
                    items: {$ref: "#/components/schemas/Map"}
                  next: {$ref: "#/components/schemas/Next"}
        "304": {$ref: "#/components/responses/NotModified"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/maps/{id}:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Maps]
      operationId: getMap
      summary: Get a map
      responses:
        "200":
          description: The map.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Map"}
        "304": {$ref: "#/components/responses/NotModified"}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      tags: [Maps]
      operationId: deleteMap
      summary: Delete a map and its cached plans
      description: Refused as `in_use` while the map has jobs, ended ones included.
      responses:
        "204": {description: Deleted.}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/maps/{id}/floor:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Maps]
      operationId: getFloor
      summary: See the floor as it was understood
      parameters:
        - name: format
          in: query
          schema: {type: string, enum: [geojson, svg, png], default: geojson}
      responses:
        "200":
          description: The floor.
          content:
            application/geo+json:
              schema: {$ref: "#/components/schemas/GeoJson"}
            image/svg+xml: {}
            image/png: {}
        "304": {$ref: "#/components/responses/NotModified"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/jobs:
    post:
      tags: [Jobs]
      operationId: addJob
      summary: Ask for a plan
      description: |
        The job is on disk before it is answered. A request that was planned before ends at once,
        with `cached` set. An unknown `map_id` or `resume.job_id` gives 404.
      parameters:
        - $ref: "#/components/parameters/Prefer"
        - name: Idempotency-Key
          in: header
          description: |
            Makes a retry safe. For as long as the job is kept, the same key and body give that job,
            and the same key with another body gives `idempotency_mismatch`.
          schema: {type: string, minLength: 1, maxLength: 255}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/JobRequest"}
            example:
              map_id: 5f1d0c7a9b2e4d68a3c1e07b94f2d815
              robot: {tool_width: 0.8}
              start: {x: 2, "y": 3}
      responses:
        "200":
          description: The job, which has ended.
          headers:
            Location: {$ref: "#/components/headers/Location"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
        "202":
          description: The job, queued or running.
          headers:
            Location: {$ref: "#/components/headers/Location"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    get:
      tags: [Jobs]
      operationId: listJobs
      summary: List the jobs, newest first
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
        - name: state
          in: query
          description: Only the jobs in this state.
          schema: {$ref: "#/components/schemas/State"}
        - name: map_id
          in: query
          description: Only the jobs on this map.
          schema: {$ref: "#/components/schemas/Id"}
      responses:
        "200":
          description: A page of jobs.
          content:
            application/json:
              schema:
                type: object
                required: [items, next]
                properties:
                  items:
                    type: array
                    items: {$ref: "#/components/schemas/Job"}
                  next: {$ref: "#/components/schemas/Next"}
        "304": {$ref: "#/components/responses/NotModified"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/jobs/{id}:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Jobs]
      operationId: getJob
      summary: Get a job, or wait for it
      description: With both headers, the wait ends at the first change and not at the job's end.
      parameters:
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200":
          description: The job.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
        "304": {$ref: "#/components/responses/NotModified"}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      tags: [Jobs]
      operationId: deleteJob
      summary: Delete a job
      description: A job that has not ended is cancelled first. Jobs that resume it are unaffected.
      responses:
        "204": {description: Deleted.}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/jobs/{id}/cancel:
    parameters:
      - $ref: "#/components/parameters/Id"
    post:
      tags: [Jobs]
      operationId: cancelJob
      summary: Cancel a job
      description: A job that has ended stays as it is.
      responses:
        "200":
          description: The job.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/jobs/{id}/events:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Jobs]
      operationId: followJob
      summary: Follow a job as server-sent events
      description: |
        The `data` of each event is the whole job: first as it is now, then at each change. The
        stream closes when the job ends or is deleted, or when the daemon stops.
      responses:
        "200":
          description: The stream.
          content:
            text/event-stream: {}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/jobs/{id}/plan:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Jobs]
      operationId: getPlan
      summary: Get a job's plan, or an export of it
      description: Sent as gzip to clients that accept it.
      parameters:
        - $ref: "#/components/parameters/IfNoneMatch"
        - name: format
          in: query
          description: "`qgc_plan` and `qgc_wpl` need a map with a place on Earth."
          schema:
            type: string
            enum: [json, geojson, svg, csv, ros_path, vda5050, qgc_plan, qgc_wpl]
            default: json
        - name: route
          in: query
          description: Only this route. Formats that hold one route take route 0 by default.
          schema: {type: integer, minimum: 0}
        - name: spacing
          in: query
          description: Adds points along the legs, at most this far apart.
          schema: {type: number, minimum: 0.001, maximum: 1000000}
        - name: frame_id
          in: query
          description: For `ros_path`.
          schema: {type: string, default: map}
        - name: ros
          in: query
          description: For `ros_path`, the version of ROS.
          schema: {type: integer, enum: [1, 2], default: 2}
        - name: manufacturer
          in: query
          description: For `vda5050`.
          schema: {type: string, default: oarp}
        - name: serial_number
          in: query
          description: For `vda5050`. By default the robot's name or number.
          schema: {type: string}
        - name: map_name
          in: query
          description: For `vda5050`. By default the map's name.
          schema: {type: string}
        - name: altitude
          in: query
          description: For `qgc_plan` and `qgc_wpl`, the height above home.
          schema: {type: number, minimum: -10000, maximum: 10000, default: 0}
      responses:
        "200":
          description: The plan.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema:
                anyOf:
                  - $ref: "#/components/schemas/Plan"
                  - title: ros_path
                    type: object
                    required: [header, poses]
                  - title: vda5050
                    type: object
                    required: [orderId, nodes, edges]
                  - title: qgc_plan
                    type: object
                    required: [fileType, mission]
            application/geo+json:
              schema: {$ref: "#/components/schemas/GeoJson"}
            image/svg+xml: {}
            text/csv: {}
            text/plain: {}
        "304": {$ref: "#/components/responses/NotModified"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /healthz:
    get:
      tags: [Service]
      operationId: getHealth
      summary: Whether the daemon is alive
      security: []
      responses:
        "200": {$ref: "#/components/responses/Healthy"}
        4XX: {$ref: "#/components/responses/Refused"}
  /readyz:
    get:
      tags: [Service]
      operationId: getReadiness
      summary: Whether the daemon can reach and write its database
      security: []
      responses:
        "200": {$ref: "#/components/responses/Healthy"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /metrics:
    get:
      tags: [Service]
      operationId: getMetrics
      summary: Metrics for Prometheus
      responses:
        "200":
          description: The text format.
          content:
            text/plain: {}
        "304": {$ref: "#/components/responses/NotModified"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /openapi.yaml:
    get:
      tags: [Service]
      operationId: getReference
      summary: This reference
      security: []
      responses:
        "200":
          description: OpenAPI 3.0.
          content:
            application/yaml: {}
        "304": {$ref: "#/components/responses/NotModified"}
        4XX: {$ref: "#/components/responses/Refused"}
  /openapi.json:
    get:
      tags: [Service]
      operationId: getReferenceJson
      summary: This reference, as JSON
      security: []
      responses:
        "200":
          description: OpenAPI 3.0.
          content:
            application/json: {}
        "304": {$ref: "#/components/responses/NotModified"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /:
    get:
      tags: [Service]
      operationId: getDashboard
      summary: The dashboard
      security: []
      responses:
        "200":
          description: A web page.
          content:
            text/html: {}
        "304": {$ref: "#/components/responses/NotModified"}
        4XX: {$ref: "#/components/responses/Refused"}
components:
  securitySchemes:
    key:
      type: http
      scheme: bearer
      description: From `oarpd key add`. Needed from the moment that the first key is made.
  parameters:
    Id:
      name: id
      in: path
      required: true
      schema: {$ref: "#/components/schemas/Id"}
    Limit:
      name: limit
      in: query
      description: The most items on a page.
      schema: {type: integer, minimum: 1, maximum: 1000, default: 50}
    Cursor:
      name: cursor
      in: query
      description: The `next` of the page before.
      schema: {type: string}
    Prefer:
      name: Prefer
      in: header
      description: |
        `wait=SECONDS` holds the answer until the job ends, for at most that long. It may come
        sooner, so check `state`.
      schema: {type: string, example: wait=60}
    IfNoneMatch:
      name: If-None-Match
      in: header
      description: An earlier answer's `ETag`.
      schema: {type: string}
  headers:
    Location:
      description: Where to get it.
      required: true
      schema: {type: string}
    ETag:
      description: For `If-None-Match`.
      required: true
      schema: {type: string}
  responses:
    Healthy:
      description: It is.
      content:
        application/json:
          schema:
            type: object
            required: [status]
            properties:
              status: {type: string, enum: [ok]}
    NotModified:
      description: It has not changed since the version in `If-None-Match`.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
    NotFound:
      description: "`not_found`."
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Conflict:
      description: "`not_ready` (ask again), `no_plan` (the job failed or was cancelled) or `in_use`."
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Unprocessable:
      description: "`bad_field`, `bad_map`, `too_large` or `idempotency_mismatch`."
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Refused:
      description: |
        400 `bad_json` or `bad_request`, 401 `unauthorized`, 403 `forbidden`, 408 `too_slow`,
        413 `too_large`, or 429 `rate_limited` with `Retry-After`.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
    Unavailable:
      description: "`storage_unavailable`, `queue_full` or `not_serving`. Try again."
      headers:
        Retry-After:
          description: Seconds.
          required: true
          schema: {type: integer}
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
  schemas:
    Id:
      type: string
      pattern: "^[0-9a-f]{32}$"
    Next:
      type: string
      nullable: true
      description: The `cursor` of the next page, or null on the last.
    State:
      type: string
      enum: [queued, running, succeeded, failed, cancelled]
    Problem:
      type: object
      description: An error, as RFC 9457 has it.
      required: [type, title, status, code, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        code:
          type: string
          description: Stable, and meant for programs.
          enum: [bad_json, bad_request, unauthorized, forbidden, not_found, method_not_allowed,
                 too_slow, not_ready, no_plan, in_use, too_large, bad_map, bad_field,
                 idempotency_mismatch, rate_limited, queue_full, storage_unavailable, not_serving,
                 no_room, start_blocked, end_blocked, battery_too_small, time_limit, crashed,
                 internal]
        detail: {type: string, description: "The cause, and what to try."}
        field: {type: string, description: "The request field or parameter at fault, if one is."}
    Warnings:
      type: array
      items:
        type: object
        required: [code, detail]
        properties:
          code: {type: string, example: unreachable_floor}
          detail: {type: string}
    GeoJson:
      type: object
      description: GeoJSON, in the coordinates that the frame's `geometry` names.
      required: [type]
    Frame:
      type: object
      description: What the coordinates mean.
      required: [crs, datum, geometry]
      properties:
        crs:
          type: string
          description: "The file's system: `local`, `EPSG:n`, or its WKT if it has no code."
        datum:
          type: object
          nullable: true
          description: |
            The place of x = 0, y = 0. Null if `x` and `y` are those of `crs`: a projected system's,
            or plain metres with no place on Earth.
          required: [lon, lat]
          properties:
            lon: {type: number}
            lat: {type: number}
        geometry:
          type: string
          enum: [xy, lonlat]
          description: |
            The coordinates of geometry and `bounds`. With `lonlat`, x and y are metres east and
            north of the datum.
    Map:
      type: object
      required: [id, name, format, free_area, bounds, frame, warnings]
      properties:
        id: {$ref: "#/components/schemas/Id"}
        name: {type: string}
        format:
          type: string
          enum: [ros, image, occupancy_grid, geojson, wkt, kml, gml, shapefile, openmower, qgc_plan]
        free_area: {type: number, description: Square metres of floor to sweep.}
        bounds:
          type: array
          description: West, south, east and north, in the coordinates that `frame.geometry` names.
          minItems: 4
          maxItems: 4
          items: {type: number}
        frame: {$ref: "#/components/schemas/Frame"}
        dock: {$ref: "#/components/schemas/Point"}
        warnings: {$ref: "#/components/schemas/Warnings"}
    Point:
      type: object
      description: |
        `x` and `y` or, on a map that has a place on Earth, `lon` and `lat`. A job's request adds `x`
        and `y` to a point in degrees. The two pairs must agree to 5 cm.
      additionalProperties: false
      properties:
        x: {type: number}
        "y": {type: number}
        lon: {type: number, minimum: -180, maximum: 180}
        lat: {type: number, minimum: -90, maximum: 90}
        yaw: {type: number, description: "At a start, which way the robot faces."}
    End:
      description: Where the route ends.
      default: dock
      oneOf:
        - type: string
          enum: [dock, anywhere]
        - $ref: "#/components/schemas/Point"
    Robot:
      type: object
      description: It stops at each corner and turns on the spot.
      required: [tool_width]
      additionalProperties: false
      properties:
        tool_width:
          type: number
          minimum: 0.001
          maximum: 1000
          description: The side of the square tool, centred on the robot.
        clearance:
          type: number
          minimum: 0
          maximum: 1000
          description: |
            The robot's centre stays this far from all that is not free floor. The default, half the
            tool, suits a round robot. 0 suits a drone.
        max_speed: {type: number, minimum: 0.001, maximum: 1000, default: 1}
        acceleration: {type: number, minimum: 0.001, maximum: 1000, default: 0.5}
        turn_rate_deg: {type: number, minimum: 0.01, maximum: 100000, default: 30}
        battery_time:
          type: number
          nullable: true
          minimum: 0.001
          maximum: 1000000000
          description: Seconds of driving on a full charge. Work is cut into trips that fit.
        battery_left:
          type: number
          nullable: true
          minimum: 0
          maximum: 1000000000
          description: Seconds left at the start. By default a full charge.
    FleetRobot:
      type: object
      description: What it leaves out comes from the rest of the request.
      additionalProperties: false
      properties:
        name: {type: string, nullable: true, maxLength: 200}
        start:
          nullable: true
          allOf:
            - $ref: "#/components/schemas/Point"
        dock:
          nullable: true
          allOf:
            - $ref: "#/components/schemas/Point"
        end: {$ref: "#/components/schemas/End"}
        max_speed: {type: number, minimum: 0.001, maximum: 1000}
        battery_time: {type: number, nullable: true, minimum: 0.001, maximum: 1000000000}
        battery_left: {type: number, nullable: true, minimum: 0, maximum: 1000000000}
    JobRequest:
      type: object
      description: Null is the same as leaving a field out. An unknown field is an error.
      required: [map_id, robot]
      additionalProperties: false
      properties:
        map_id: {$ref: "#/components/schemas/Id"}
        robot: {$ref: "#/components/schemas/Robot"}
        start:
          description: |
            Where the robot is. By default where the resumed job left it, else the map's dock, else
            the planner's choice.
          nullable: true
          allOf:
            - $ref: "#/components/schemas/Point"
        dock:
          description: Where it charges. By default the resumed job's dock, else the start.
          nullable: true
          allOf:
            - $ref: "#/components/schemas/Point"
        end: {$ref: "#/components/schemas/End"}
        coverage:
          description: |
            The share of the reachable floor to sweep. `auto` sweeps at least 0.95, and then all that
            is cheap. Open floor is always swept.
          default: auto
          oneOf:
            - type: string
              enum: [auto]
            - type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
        method:
          type: string
          enum: [refined, oarp]
          default: refined
          description: "`oarp` is the grid of fewest ranks alone. `refined` fits it to the floor."
        solver:
          type: string
          enum: [matching, glpk]
          default: matching
          description: Both give the fewest ranks. `glpk` solves the linear program, and is slow.
        effort:
          type: string
          enum: [fast, normal, thorough]
          default: normal
          description: More effort buys a shorter route. It is counted in steps, never in seconds.
        seed:
          type: integer
          format: int64
          minimum: 0
          default: 0
          description: The same map, request and version give the same plan, byte for byte.
        sweep_angle_deg:
          type: number
          nullable: true
          minimum: -360
          maximum: 360
          description: Fixes the grid's axes. By default they follow the walls.
        overlap:
          type: number
          minimum: 0
          default: 0
          description: Metres that neighbouring passes share, up to 0.9 of the tool.
        edge_passes:
          type: integer
          minimum: 0
          maximum: 100
          default: 0
          description: Loops along the walls and round the obstacles.
        area:
          description: Only this floor needs sweeping.
          nullable: true
          allOf:
            - $ref: "#/components/schemas/GeoJson"
        keep_out:
          description: An obstacle.
          nullable: true
          allOf:
            - $ref: "#/components/schemas/GeoJson"
        tool_off:
          description: The robot may cross it, but the working tool never touches it.
          nullable: true
          allOf:
            - $ref: "#/components/schemas/GeoJson"
        fleet:
          type: array
          nullable: true
          description: Robots that share the floor. Their routes are not timed to avoid each other.
          minItems: 1
          maxItems: 64
          items: {$ref: "#/components/schemas/FleetRobot"}
        resume:
          type: object
          nullable: true
          description: What an earlier job's plan swept, up to these waypoints, counts as done.
          required: [job_id, progress]
          additionalProperties: false
          properties:
            job_id: {$ref: "#/components/schemas/Id"}
            progress:
              type: array
              items:
                type: object
                required: [route, waypoint]
                additionalProperties: false
                properties:
                  route: {type: integer, minimum: 0}
                  waypoint: {type: integer, minimum: 0}
        priority:
          type: number
          minimum: -1000000000
          maximum: 1000000000
          default: 0
          description: Higher runs first.
        webhook:
          type: string
          nullable: true
          maxLength: 2000
          description: Gets a POST when the job ends. Its host must be in `--allow-webhook`.
        label: {type: string, nullable: true, maxLength: 1000, description: Any text.}
    Job:
      type: object
      required: [id, map_id, state, cached, progress, request, created_at, started_at, finished_at,
                 timing, summary, error]
      properties:
        id: {$ref: "#/components/schemas/Id"}
        map_id: {$ref: "#/components/schemas/Id"}
        state: {$ref: "#/components/schemas/State"}
        cached: {type: boolean, description: Whether the plan was made for an equal job.}
        progress:
          type: object
          required: [stage, fraction]
          properties:
            stage: {type: string, description: "The planning stage, or else the job's state."}
            fraction: {type: number, minimum: 0, maximum: 1}
        request: {$ref: "#/components/schemas/JobRequest"}
        created_at: {type: string, format: date-time}
        started_at: {type: string, format: date-time, nullable: true}
        finished_at: {type: string, format: date-time, nullable: true}
        timing:
          type: object
          nullable: true
          description: The seconds of each stage, in the run that made the plan.
          required: [partition, total]
          additionalProperties: {type: number}
        summary:
          nullable: true
          allOf:
            - $ref: "#/components/schemas/Summary"
        error:
          description: Why the job failed.
          nullable: true
          allOf:
            - $ref: "#/components/schemas/Problem"
    Summary:
      type: object
      description: Measured on the waypoints as printed.
      required: [duration, longest, length, turns, coverage, covered_area, reachable_area,
                 unreachable_area]
      properties:
        duration: {type: number, description: The sum over all routes.}
        longest: {type: number, description: The busiest robot's time.}
        length: {type: number}
        turns: {type: integer}
        coverage: {type: number, minimum: 0, maximum: 1, description: Of the reachable floor.}
        covered_area: {type: number}
        reachable_area: {type: number}
        unreachable_area: {type: number}
    Waypoint:
      type: object
      required: [x, "y", yaw, t, action]
      properties:
        x: {type: number}
        "y": {type: number}
        lon: {type: number, description: On a map that has a place on Earth.}
        lat: {type: number}
        yaw: {type: number, description: The heading of the leg that ends here.}
        t: {type: number, description: The time of arrival within the route.}
        action:
          type: string
          enum: [start, cover, transit]
          description: What the tool does on the leg that ends here.
    Route:
      type: object
      description: One trip of one robot.
      required: [robot, trip, duration, length, turns, waypoints]
      properties:
        robot: {type: integer}
        trip: {type: integer}
        duration: {type: number}
        length: {type: number}
        turns: {type: integer}
        waypoints:
          type: array
          items: {$ref: "#/components/schemas/Waypoint"}
    Plan:
      type: object
      required: [summary, frame, partition, routes, missed, unreachable, warnings]
      properties:
        summary: {$ref: "#/components/schemas/Summary"}
        frame: {$ref: "#/components/schemas/Frame"}
        partition:
          type: object
          description: The grid that the plan began from, cut into the fewest straight ranks.
          required: [cells, ranks, sweep_angle_deg, rectangles]
          properties:
            cells: {type: integer}
            ranks: {type: integer}
            sweep_angle_deg: {type: number}
            rectangles:
              type: array
              items:
                type: object
                required: [orientation, corners]
                properties:
                  orientation: {type: string, enum: [horizontal, vertical]}
                  corners:
                    type: array
                    minItems: 4
                    maxItems: 4
                    items:
                      type: array
                      items: {type: number}
        routes:
          type: array
          items: {$ref: "#/components/schemas/Route"}
        missed: {$ref: "#/components/schemas/GeoJson"}
        unreachable: {$ref: "#/components/schemas/GeoJson"}
        warnings: {$ref: "#/components/schemas/Warnings"}
