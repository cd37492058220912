openapi: 3.0.3
info:
  title: oarp
  version: "1"
  license:
    name: GPL-3.0-or-later
    url: https://www.gnu.org/licenses/gpl-3.0.html
  description: |
    Upload a map, describe a robot, and get a quick route that sweeps the floor.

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
  - {name: Maps, description: "Floors, as they were understood from your files."}
  - {name: Sites, description: "A map with its zones, docks, keep-outs and robot, set up once."}
  - {name: Jobs, description: "Requests for plans, and the plans."}
  - {name: Tracks, description: "Where the robots really drove, and what that swept."}
  - {name: Service, description: "Health, metrics and this reference."}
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
        - name: level
          in: query
          description: The storey to read, where the file has several.
          schema: {type: string}
        - name: field
          in: query
          description: The one work area to read, by name.
          schema: {type: string}
        - name: obstacles
          in: query
          description: "`LABEL,...`: features with one of these labels are obstacles. See `floor`."
          schema: {type: string}
        - name: floor
          in: query
          description: |
            `LABEL,...`: features with one of these labels are floor. A shape inside a work area is
            an obstacle unless it is called floor. One with no label goes by a number, as in
            `shape 3`, and `*` stands for all such shapes that are not named.
          schema: {type: string}
        - name: despeckle
          in: query
          description: Frees islands of up to this many square metres. A table's leg is one too.
          schema: {type: number, minimum: 0, maximum: 100}
        - name: speed_scale
          in: query
          description: |
            `percent,BASE,MULTIPLIER` or `absolute,BASE,MULTIPLIER`: the parameters of the Nav2 filter
            that reads the speed mask. By default `percent,100,-1`, or for a mask in `raw` mode,
            `percent,0,1`.
          schema: {type: string, example: "absolute,0,0.01"}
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
        - $ref: "#/components/parameters/Search"
      responses:
        "200":
          description: A page of maps.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/MapPage"}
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
    patch:
      tags: [Maps]
      operationId: renameMap
      summary: Rename a map
      description: Its id stays.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/MapChange"}
      responses:
        "200":
          description: The map.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Map"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      tags: [Maps]
      operationId: deleteMap
      summary: Delete a map and its cached plans
      description: Refused as `in_use` while the map has a site, or jobs, ended ones included.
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
          description: |
            `obstacles` is GeoJSON of what was taken out of the floor. A feature's `type` property is
            `obstacle` or `speck`.
          schema: {type: string, enum: [geojson, svg, png, obstacles], default: geojson}
      responses:
        "200":
          description: The floor.
          content:
            application/geo+json:
              schema: {$ref: "#/components/schemas/FloorFeatures"}
            image/svg+xml: {schema: {type: string}}
            image/png: {schema: {type: string, format: binary}}
        "304": {$ref: "#/components/responses/NotModified"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/maps/{id}/rooms:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Maps]
      operationId: findRooms
      summary: List the map's own rooms, or cut its floor at the doors
      responses:
        "200":
          description: The rooms, ready to be used as zones.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Rooms"}
        "304": {$ref: "#/components/responses/NotModified"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/sites:
    post:
      tags: [Sites]
      operationId: addSite
      summary: Set a site up
      description: It never expires, and neither does its map. An unknown `map_id` gives 404.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/SiteRequest"}
      responses:
        "201":
          description: The new site.
          headers:
            Location: {$ref: "#/components/headers/Location"}
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Site"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    get:
      tags: [Sites]
      operationId: listSites
      summary: List the sites, newest first
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
        - $ref: "#/components/parameters/Search"
        - name: map_id
          in: query
          description: Only the sites on this map.
          schema: {$ref: "#/components/schemas/Id"}
      responses:
        "200":
          description: A page of sites.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SitePage"}
        "304": {$ref: "#/components/responses/NotModified"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/sites/{id}:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Sites]
      operationId: getSite
      summary: Get a site
      responses:
        "200":
          description: The site.
          headers:
            Allow:
              description: Is `GET, HEAD` for a key that may only read, and is left out for others.
              schema: {type: string}
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Site"}
        "304": {$ref: "#/components/responses/NotModified"}
        "404": {$ref: "#/components/responses/NotFound"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    put:
      tags: [Sites]
      operationId: replaceSite
      summary: Change a site
      description: |
        Each of `name`, `map_id`, `zones` and `request` is replaced whole if it is given, and stays
        if it is not. To clear one, send it empty. Jobs that were submitted before do not change.

        A new `map_id` is a new scan. If its walls have moved, and a `zones` or `request` that stays
        has places in it, the answer is `bad_field`, with the shift in `detail` if one explains it.
      parameters:
        - $ref: "#/components/parameters/IfMatch"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/SiteRequest"}
      responses:
        "200":
          description: The site.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Site"}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/Changed"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    delete:
      tags: [Sites]
      operationId: deleteSite
      summary: Delete a site
      description: Its jobs stay.
      parameters:
        - $ref: "#/components/parameters/IfMatch"
      responses:
        "204": {description: Deleted.}
        "404": {$ref: "#/components/responses/NotFound"}
        "412": {$ref: "#/components/responses/Changed"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/jobs:
    post:
      tags: [Jobs]
      operationId: addJob
      summary: Ask for a plan
      description: |
        The job is on disk before it is answered. A request that was planned before ends at once,
        with `cached` set. An unknown `map_id`, `site_id` or `resume.job_id` gives 404.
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
      callbacks:
        jobEnded:
          "{$request.body#/webhook}":
            post:
              operationId: jobEnded
              summary: The job has ended
              description: |
                In the form of the Standard Webhooks specification. A call may come more than once.
              security: []
              parameters:
                - name: webhook-id
                  in: header
                  required: true
                  description: "`msg_` and the job's id. The same in each try."
                  schema: {type: string}
                - name: webhook-timestamp
                  in: header
                  required: true
                  description: When this try was sent, in seconds since 1970.
                  schema: {type: integer, format: int64}
                - name: webhook-signature
                  in: header
                  description: |
                    `v1,` and the base64 of the HMAC-SHA256 of `ID.TIMESTAMP.BODY`. The key is the
                    decoded base64 that follows `whsec_` in the service's secret. Absent if the
                    service has no secret.
                  schema: {type: string}
              requestBody:
                required: true
                content:
                  application/json:
                    schema: {$ref: "#/components/schemas/JobEvent"}
              responses:
                2XX: {description: Received.}
                "410": {description: Do not try again.}
                default: {description: Tried again later.}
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
        - $ref: "#/components/parameters/Search"
        - name: state
          in: query
          description: Only the jobs in this state.
          schema: {$ref: "#/components/schemas/State"}
        - name: map_id
          in: query
          description: Only the jobs on this map.
          schema: {$ref: "#/components/schemas/Id"}
        - name: site_id
          in: query
          description: Only the jobs of this site.
          schema: {$ref: "#/components/schemas/Id"}
        - name: label
          in: query
          description: Only the jobs with exactly this label.
          schema: {type: string}
        - name: created_after
          in: query
          description: Only the jobs made after this time. A date alone is midnight, UTC.
          schema: {type: string, example: "2030-01-31T22:00:00Z"}
        - name: created_before
          in: query
          description: Only the jobs made before this time.
          schema: {type: string, example: "2030-02-01"}
      responses:
        "200":
          description: A page of jobs.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/JobPage"}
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
      parameters:
        - name: Last-Event-ID
          in: header
          description: The event in which the job has ended has the id `end`.
          schema: {type: string}
      responses:
        "200":
          description: The stream.
          content:
            text/event-stream: {schema: {type: string}}
        "204": {description: "The job has ended, and `Last-Event-ID` is `end`."}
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
          description: |
            `isoxml`, `shapefile`, `kml`, `gpx` and the missions (`qgc_plan`, `qgc_wpl`,
            `mission_index` and `ardupilot_params`) need a map with a place on Earth.
            `isoxml` also needs `stripes`.
            A parameter that the format does not take is an error.
          schema:
            type: string
            enum: [json, geojson, svg, csv, ros_path, ros_paths, vda5050, qgc_plan, qgc_wpl,
                   mission_index, ardupilot_params, isoxml, shapefile, kml, gpx]
            default: json
        - name: route
          in: query
          description: Only this route. A format that holds one needs it if the plan has several.
          schema: {type: integer, minimum: 0}
        - name: spacing
          in: query
          description: Adds points along the legs, at most this far apart. For `ros_paths`, 0.05.
          schema: {type: number, minimum: 0.001, maximum: 1000000}
        - name: arc_tolerance
          in: query
          description: |
            The most metres between an arc and the chords that stand for it. Without it or
            `spacing`, a mission has the few waypoints whose corners the autopilot rounds to the arc.
          schema: {type: number, minimum: 0.0005, maximum: 10, default: 0.008}
        - name: frame_id
          in: query
          description: For `ros_path` and `ros_paths`.
          schema: {type: string, default: map}
        - name: ros
          in: query
          description: For `ros_path` and `ros_paths`, the version of ROS.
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
        - name: version
          in: query
          description: For `vda5050`.
          schema: {type: string, enum: ["2.1.0", "2.0.0", "3.0.0"], default: "2.1.0"}
        - name: action_type
          in: query
          description: For `vda5050`, the action on edges that sweep. `none` leaves it out.
          schema: {type: string, default: cover}
        - name: trajectory
          in: query
          description: For `vda5050`. Arcs are NURBS edges, and not nodes.
          schema: {type: boolean, default: false}
        - name: start_deviation
          in: query
          description: For `vda5050`, the first node's `allowedDeviationXY`.
          schema: {type: number, minimum: 0, maximum: 100, default: 0.5}
        - name: xy_spelling
          in: query
          description: For `vda5050` of version 2.0.0. `siemens` writes `allowedDeviationXy`.
          schema: {type: string, enum: [standard, siemens], default: standard}
        - name: max_nodes
          in: query
          description: For `vda5050`. Cuts the order into updates of at most this many nodes.
          schema: {type: integer, minimum: 2}
        - name: part
          in: query
          description: Which part of a cut order or mission to give.
          schema: {type: integer, minimum: 0, default: 0}
        - name: altitude
          in: query
          description: For missions, the height above home. Above 0, it takes off and lands.
          schema: {type: number, minimum: -10000, maximum: 10000, default: 0}
        - name: commands
          in: query
          description: Has no effect. Every mission sets the speed, holds at stops and changes gear.
          schema: {type: boolean, enum: [true]}
        - name: tool
          in: query
          description: For missions. `relay:N`, `sprayer` or `camera:METRES` switches the tool.
          schema: {type: string, example: "relay:0"}
        - name: max_items
          in: query
          description: For missions. Cuts it into parts of at most this many rows.
          schema: {type: integer, minimum: 9}
        - name: fence
          in: query
          description: |
            For `qgc_plan` and `mission_index`. Either replaces the vehicle's fence. With `none`,
            `ardupilot_params` leaves the fence's settings alone.
          schema: {type: string, enum: [floor, none], default: floor}
        - name: customer
          in: query
          description: For `isoxml`, the customer under which a terminal lists the tasks.
          schema: {type: string, default: oarp}
        - name: farm
          in: query
          description: For `isoxml`. By default the map's name.
          schema: {type: string}
      responses:
        "200":
          description: The plan.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
            Oarp-Parts:
              description: For `vda5050` and missions, how many parts there are.
              schema: {type: integer}
            Oarp-Items:
              description: For missions, the rows of this part. A common board holds 655.
              schema: {type: integer}
          content:
            application/json:
              schema:
                anyOf:
                  - $ref: "#/components/schemas/Plan"
                  - $ref: "#/components/schemas/RosPath"
                  - $ref: "#/components/schemas/RosPaths"
                  - $ref: "#/components/schemas/Vda5050Order"
                  - $ref: "#/components/schemas/QgcPlan"
            application/geo+json:
              schema: {$ref: "#/components/schemas/RouteFeatures"}
            image/svg+xml: {schema: {type: string}}
            application/zip: {schema: {type: string, format: binary}}
            application/vnd.google-earth.kml+xml: {schema: {type: string}}
            application/gpx+xml: {schema: {type: string}}
            text/csv: {schema: {type: string}}
            text/plain: {schema: {type: string}}
        "304": {$ref: "#/components/responses/NotModified"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/jobs/{id}/track:
    parameters:
      - $ref: "#/components/parameters/Id"
    post:
      tags: [Tracks]
      operationId: addPoses
      summary: Add to where a robot really drove
      description: |
        The poses are on disk before the answer. A batch that is sent twice, or out of order, does no
        harm. A job keeps up to 4,000,000 poses. A site's job that has any never expires.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/PoseBatch"}
      responses:
        "200":
          description: The batch is kept.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/PoseReceipt"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
    get:
      tags: [Tracks]
      operationId: getTracks
      summary: Get a job's tracks, thinned for drawing
      responses:
        "200":
          description: A track for each route that has poses.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Tracks"}
        "304": {$ref: "#/components/responses/NotModified"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Unprocessable"}
        4XX: {$ref: "#/components/responses/Refused"}
        "503": {$ref: "#/components/responses/Unavailable"}
  /v1/jobs/{id}/report:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [Tracks]
      operationId: getReport
      summary: What the tracks swept and missed
      parameters:
        - name: format
          in: query
          description: "`html` is a page to print, with the picture."
          schema: {type: string, enum: [json, html], default: json}
      responses:
        "200":
          description: The report.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Report"}
            text/html: {schema: {type: string}}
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
            text/plain: {schema: {type: string}}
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
            application/yaml: {schema: {type: string}}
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
            application/json: {schema: {type: object, additionalProperties: true}}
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
            text/html: {schema: {type: string}}
        "304": {$ref: "#/components/responses/NotModified"}
        4XX: {$ref: "#/components/responses/Refused"}
components:
  securitySchemes:
    key:
      type: http
      scheme: bearer
      description: |
        From `oarpd key add`. Needed from the moment that the first key is made. Until then, a
        request that comes through a proxy gets 403, unless the service has `--no-auth`.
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
    Search:
      name: search
      in: query
      description: |
        Only the maps or sites whose name contains this text. For jobs, it is looked for in the
        label, the site's name and the map's name. The case of the letters A to Z is ignored.
      schema: {type: string, minLength: 1, maxLength: 1000}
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
    IfMatch:
      name: If-Match
      in: header
      description: The `ETag` of the site as you last saw it. If it has changed since, 412.
      schema: {type: string}
  headers:
    Location:
      description: Where to get it.
      required: true
      schema: {type: string}
    ETag:
      description: For `If-None-Match` and `If-Match`.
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
    Changed:
      description: "`changed`: someone else has edited the site. Get it again."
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
  # The fields of a request state their defaults in words. Given `default`, client generators take
  # a field for one that is always there.
  schemas:
    Id:
      type: string
      pattern: "^[0-9a-f]{32}$"
    Next:
      type: string
      nullable: true
      description: The `cursor` of the next page, or null on the last. A page of large items ends early.
    State:
      type: string
      enum: [queued, running, succeeded, failed, cancelled]
    ErrorCode:
      type: string
      description: Stable, and meant for programs.
      enum: [bad_json, bad_request, unauthorized, forbidden, not_found, method_not_allowed,
             too_slow, not_ready, no_plan, in_use, changed, too_large, bad_map, bad_field,
             idempotency_mismatch, rate_limited, queue_full, storage_unavailable, not_serving,
             no_room, start_blocked, end_blocked, battery_too_small, tank_too_small,
             deadline_too_short, robots_blocked, time_limit, crashed, internal]
    Problem:
      type: object
      description: An error, as RFC 9457 has it.
      required: [type, title, status, code, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        code: {$ref: "#/components/schemas/ErrorCode"}
        detail: {type: string, description: "The cause, and what to try. It is for a person, and its words may change."}
        field: {type: string, description: "The request field or parameter at fault, if one is."}
        at: {$ref: "#/components/schemas/MessagePlace"}
        values: {$ref: "#/components/schemas/MessageValues"}
        choices:
          type: array
          description: The words that `field` may take, or the labels in your file that it may name.
          items: {type: string}
    Warning:
      type: object
      required: [code, detail]
      properties:
        code: {type: string, example: unreachable_floor}
        detail: {type: string, description: "For a person. Its words may change."}
        field: {type: string, description: "The request field or map option to look at, if there is one."}
        choices:
          type: array
          description: The labels in your file that the warning is about, as `field` takes them.
          items: {type: string}
        at: {$ref: "#/components/schemas/MessagePlace"}
        values: {$ref: "#/components/schemas/MessageValues"}
    MessagePlace:
      type: object
      description: The place that an error or a warning is about. It has `lon` and `lat` if the map is on Earth.
      required: [x, y]
      properties:
        x: {type: number}
        y: {type: number}
        lon: {type: number}
        lat: {type: number}
    MessageValues:
      type: object
      description: The numbers of an error or a warning by name, in metres, seconds and shares of 1.
      additionalProperties: {type: number}
      example: {width: 0.7, needed: 0.81, area: 12.5}
    Warnings:
      type: array
      items: {$ref: "#/components/schemas/Warning"}
    Position:
      type: array
      description: x and y, or longitude and latitude, as the frame's `geometry` says.
      minItems: 2
      items: {type: number}
    Line:
      type: array
      items: {$ref: "#/components/schemas/Position"}
    Polygon:
      type: object
      description: The first ring is the outline, and the others are holes.
      required: [type, coordinates]
      additionalProperties: true
      properties:
        type: {type: string, enum: [Polygon]}
        coordinates: {type: array, items: {$ref: "#/components/schemas/Line"}}
    MultiPolygon:
      type: object
      required: [type, coordinates]
      additionalProperties: true
      properties:
        type: {type: string, enum: [MultiPolygon]}
        coordinates:
          type: array
          items: {type: array, items: {$ref: "#/components/schemas/Line"}}
    LineString:
      type: object
      required: [type, coordinates]
      additionalProperties: true
      properties:
        type: {type: string, enum: [LineString]}
        coordinates: {$ref: "#/components/schemas/Line"}
    MultiLineString:
      type: object
      required: [type, coordinates]
      additionalProperties: true
      properties:
        type: {type: string, enum: [MultiLineString]}
        coordinates: {type: array, items: {$ref: "#/components/schemas/Line"}}
    PointGeometry:
      type: object
      required: [type, coordinates]
      additionalProperties: true
      properties:
        type: {type: string, enum: [Point]}
        coordinates: {$ref: "#/components/schemas/Position"}
    GeometryCollection:
      type: object
      required: [type, geometries]
      additionalProperties: true
      properties:
        type: {type: string, enum: [GeometryCollection]}
        geometries:
          type: array
          items:
            oneOf:
              - $ref: "#/components/schemas/Polygon"
              - $ref: "#/components/schemas/MultiPolygon"
              - $ref: "#/components/schemas/LineString"
              - $ref: "#/components/schemas/MultiLineString"
              - $ref: "#/components/schemas/PointGeometry"
    Geometry:
      oneOf:
        - $ref: "#/components/schemas/Polygon"
        - $ref: "#/components/schemas/MultiPolygon"
        - $ref: "#/components/schemas/LineString"
        - $ref: "#/components/schemas/MultiLineString"
        - $ref: "#/components/schemas/PointGeometry"
        - $ref: "#/components/schemas/GeometryCollection"
    Feature:
      type: object
      required: [type, geometry]
      additionalProperties: true
      properties:
        type: {type: string, enum: [Feature]}
        geometry:
          type: object
          nullable: true
          allOf: [{$ref: "#/components/schemas/Geometry"}]
        properties: {type: object, nullable: true, additionalProperties: true}
    FeatureCollection:
      type: object
      required: [type, features]
      additionalProperties: true
      properties:
        type: {type: string, enum: [FeatureCollection]}
        features: {type: array, items: {$ref: "#/components/schemas/Feature"}}
    GeoJson:
      description: GeoJSON, in the coordinates that the frame's `geometry` names.
      oneOf:
        - $ref: "#/components/schemas/Geometry"
        - $ref: "#/components/schemas/Feature"
        - $ref: "#/components/schemas/FeatureCollection"
    Frame:
      type: object
      description: What the coordinates mean.
      required: [crs, datum, geometry]
      properties:
        grid:
          type: string
          enum: [utm]
          description: "`x` and `y` run along the UTM grid of the datum, as OpenMower's do."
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
      required: [id, name, format, free_area, bounds, frame, warnings, created_at]
      properties:
        id: {$ref: "#/components/schemas/Id"}
        name: {type: string}
        format:
          type: string
          enum: [ros, image, occupancy_grid, geojson, wkt, kml, gml, shapefile, openmower, qgc_plan,
                 isoxml, ardupilot_fence, mission_planner_poly, gpx, nmea, csv, geopackage, valetudo]
        free_area: {type: number, description: Square metres of floor to sweep.}
        bounds:
          type: array
          description: West, south, east and north, in the coordinates that `frame.geometry` names.
          minItems: 4
          maxItems: 4
          items: {type: number}
        frame: {$ref: "#/components/schemas/Frame"}
        dock: {$ref: "#/components/schemas/Stop"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        labels:
          type: array
          description: |
            What each of the file's labels was taken as. To overrule one, upload again with
            `obstacles` or `floor`.
          items:
            type: object
            required: [label, role, count]
            properties:
              label: {type: string, description: Empty for features with no label.}
              role: {type: string, enum: [work, drive_only, obstacle]}
              count: {type: integer}
        speed_limits:
          type: array
          description: The limits of its speed mask, which bind every job. Each has one of the two.
          items:
            type: object
            properties:
              percent: {type: number, description: Of the slowest robot's `max_speed`.}
              max_speed: {type: number}
        levels: {type: array, items: {type: string}, description: The storeys to pick from.}
        fields: {type: array, items: {type: string}, description: The work areas to pick from.}
        specks:
          type: object
          description: Small islands in the floor. To remove them, upload again with `despeckle`.
          required: [count, up_to, removed]
          properties:
            count: {type: integer}
            up_to: {type: number, description: Square metres.}
            removed: {type: boolean}
        options:
          type: object
          description: The options that it was read with, but for `name`, as an upload takes them.
          additionalProperties: {type: string}
        created_at: {type: string, format: date-time}
    MapChange:
      type: object
      required: [name]
      additionalProperties: false
      properties:
        name: {type: string, minLength: 1, maxLength: 255}
    MapPage:
      type: object
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Map"}}
        next: {$ref: "#/components/schemas/Next"}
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
        yaw: {type: number, description: It has no effect here.}
        name: {type: string, maxLength: 200, description: For people.}
    Stop:
      type: object
      description: |
        A start, a dock or an end, placed as a `Point` is. `length` and `width` go together, and need
        `yaw`. They give it a station: a rectangle, centred on it, that only a docking leg crosses.
      additionalProperties: false
      properties:
        x: {type: number}
        "y": {type: number}
        lon: {type: number, minimum: -180, maximum: 180}
        lat: {type: number, minimum: -90, maximum: 90}
        yaw: {type: number, description: Which way the robot faces there.}
        length: {type: number, minimum: 0.001, maximum: 10000, description: "The station's, along `yaw`."}
        width: {type: number, minimum: 0.001, maximum: 10000, description: "The station's, across `yaw`."}
        name: {type: string, maxLength: 200, description: For people.}
    End:
      x-default: dock
      description: Where the route ends. By default `dock`.
      oneOf:
        - type: string
          enum: [dock, anywhere]
        - $ref: "#/components/schemas/Stop"
    Robot:
      type: object
      description: |
        Waypoints are the path of its turning centre. In its own frame, x is ahead and y to the left.
      additionalProperties: false
      properties:
        tool_width:
          type: number
          minimum: 0.001
          maximum: 10000
          description: Required, unless the site gives it.
        tool_shape:
          type: string
          enum: [rectangle, round]
          x-default: rectangle
          description: By default `rectangle`. `round` is a disc as wide as the tool.
        tool_length:
          type: number
          minimum: 0
          maximum: 10000
          description: |
            A rectangle's size from front to back, by default its width. 0 is a boom or a squeegee.
        tool_offset:
          type: number
          minimum: -10000
          maximum: 10000
          x-default: 0
          description: From the turning centre ahead to the tool's middle. By default 0.
        tool_side_offset:
          type: number
          minimum: -10000
          maximum: 10000
          x-default: 0
          description: |
            From the turning centre left to the tool's middle. By default 0. Edge loops run the way
            round that puts the tool by the edge.
        tool_overhang:
          type: number
          minimum: 0
          maximum: 10000
          x-default: 0
          description: |
            Metres at each tip of the tool that may pass over obstacles and edges: by default 0, and
            at most half its width. The rest of the line across the tool's middle stays on free
            floor, whether the tool is on or off.
        footprint:
          description: The body's corners, or that list in a string. Its convex hull counts.
          anyOf:
            - type: array
              nullable: true
              items: {type: array, minItems: 2, maxItems: 2, items: {type: number}}
            - type: string
        clearance:
          type: number
          minimum: 0
          maximum: 10000
          x-default-with-footprint: 0.05
          description: |
            How far the footprint, or else the turning centre, stays from all that is not free floor.
            By default half the tool, which suits a round robot; with a footprint, 0.05. Add a
            margin for the robot's own errors.
        turning:
          type: string
          enum: [spot, rolling]
          x-default: spot
          description: |
            `spot` stops at each corner, and `rolling` drives through arcs. By default `spot`, or
            `rolling` with a turning radius.
        turning_radius:
          type: number
          minimum: 0
          maximum: 10000
          x-default: 0
          description: Above 0, no curve is tighter, and it never spins. By default 0.
        max_speed:
          type: number
          minimum: 0.001
          maximum: 1000
          x-default: 1
          description: By default 1.
        reverse_speed:
          type: number
          minimum: 0
          maximum: 1000
          x-default: 0
          description: Above 0, it may back up, with the tool off. By default 0.
        reverses:
          type: string
          enum: [anywhere, at_docks]
          x-default: anywhere
          description: |
            With `at_docks`, it backs up only to leave or enter a start, a dock or an end. By default
            `anywhere`.
        acceleration:
          type: number
          minimum: 0.001
          maximum: 1000
          x-default: 0.5
          description: By default 0.5.
        turn_rate_deg:
          type: number
          minimum: 0.005
          maximum: 600000
          x-default: 30
          description: By default 30.
        battery_time:
          type: number
          nullable: true
          minimum: 0.001
          description: Seconds of driving on a full charge. Work is cut into trips that fit.
        battery_left:
          type: number
          nullable: true
          minimum: 0
          description: |
            Seconds left at the start. By default a full charge or, in a resumed job, what the
            earlier plan or its track leaves.
        battery_reserve:
          type: number
          minimum: 0
          maximum: 0.9
          x-default: 0.15
          description: |
            The share of a full charge that is left when a trip with work ends. By default 0.15.
        charge_time:
          type: number
          minimum: 0
          maximum: 100000000
          x-default: 0
          description: |
            Seconds from empty to full, at an even rate. A robot charges only as long as pays.
            By default 0.
        tank_area:
          type: number
          nullable: true
          minimum: 0.000001
          description: |
            The square metres that one tankful works: the length driven with the tool on, times its
            width. Work is cut into trips that fit.
        tank_left:
          type: number
          nullable: true
          minimum: 0
          description: |
            The same, at the start. By default a full tank or, in a resumed job, what the earlier
            plan or its track leaves.
        refill_time:
          type: number
          minimum: 0
          maximum: 100000000
          x-default: 0
          description: Seconds at the dock to fill the tank. It charges meanwhile. By default 0.
    FleetRobot:
      type: object
      description: What it leaves out comes from the rest of the request.
      additionalProperties: false
      properties:
        name: {type: string, nullable: true, maxLength: 200}
        start:
          type: object
          nullable: true
          allOf: [{$ref: "#/components/schemas/Stop"}]
        dock:
          type: object
          nullable: true
          allOf: [{$ref: "#/components/schemas/Stop"}]
        end: {$ref: "#/components/schemas/End"}
        max_speed: {type: number, minimum: 0.001, maximum: 1000}
        battery_time: {type: number, nullable: true, minimum: 0.001}
        battery_left: {type: number, nullable: true, minimum: 0}
        charge_time: {type: number, minimum: 0, maximum: 100000000}
        tank_area: {type: number, nullable: true, minimum: 0.000001}
        tank_left: {type: number, nullable: true, minimum: 0}
        refill_time: {type: number, minimum: 0, maximum: 100000000}
    SpeedLimit:
      type: object
      description: It binds every leg whose turning centre is in the area, with the tool on or off.
      required: [area, max_speed]
      additionalProperties: false
      properties:
        area: {$ref: "#/components/schemas/GeoJson"}
        max_speed: {type: number, minimum: 0.001, maximum: 1000}
    Coverage:
      x-default: auto
      description: |
        The share of the reachable floor to sweep. `auto`, the default, sweeps at least 0.95, and then
        all that is cheap. Open floor is always swept.
      oneOf:
        - type: string
          enum: [auto]
        - type: number
          description: Above 0.
          minimum: 0
          maximum: 1
    Pattern:
      type: string
      x-default: tidy
      description: |
        `tidy`, the default, is quick and orderly. For `quickest`, time alone counts. `stripes` are
        straight lines at one angle, inside the edge passes.
      enum: [tidy, quickest, stripes]
    StripeDirections:
      type: string
      x-default: alternate
      description: |
        With `alternate`, the default, neighbouring stripes are driven opposite ways, which makes a
        lawn light and dark. `any` takes the quickest order, as for a field.
      enum: [alternate, any]
    StripeShift:
      type: number
      minimum: -10000
      maximum: 10000
      x-default: 0
      description: Metres by which the stripes move to the left, so that wheels make no ruts. By default 0.
    EdgePasses:
      x-default: 0
      description: |
        Loops along the walls and round the obstacles. By default 0, which for `stripes` means as
        many as the turns need. `none` is for a machine that turns outside its field.
      oneOf:
        - type: string
          enum: [none]
        - type: integer
          minimum: 0
          maximum: 100
    GuideLine:
      type: array
      nullable: true
      description: Two points. Stripes run along their line, and one lies on it.
      minItems: 2
      maxItems: 2
      items:
        oneOf:
          - $ref: "#/components/schemas/Point"
          - $ref: "#/components/schemas/Position"
    Zone:
      type: object
      description: A named part of the floor. What it leaves out comes from the rest of the request.
      required: [name, area]
      additionalProperties: false
      properties:
        name: {type: string, minLength: 1, maxLength: 200}
        id:
          type: string
          minLength: 1
          maxLength: 200
          description: Lets an editor follow the zone when it is renamed. It does not change the plan.
        area: {$ref: "#/components/schemas/GeoJson"}
        pattern: {$ref: "#/components/schemas/Pattern"}
        sweep_angle_deg: {type: number, minimum: -60000, maximum: 60000}
        guide_line: {$ref: "#/components/schemas/GuideLine"}
        stripe_directions: {$ref: "#/components/schemas/StripeDirections"}
        stripe_shift: {$ref: "#/components/schemas/StripeShift"}
        edge_passes: {$ref: "#/components/schemas/EdgePasses"}
        overlap: {type: number, minimum: 0, maximum: 10000}
        coverage: {$ref: "#/components/schemas/Coverage"}
        max_speed: {$ref: "#/components/schemas/ZoneSpeed"}
        robot: {$ref: "#/components/schemas/ZoneRobot"}
        priority: {$ref: "#/components/schemas/ZonePriority"}
    ZoneSpeed:
      type: number
      minimum: 0.001
      maximum: 1000
      description: A speed limit on the zone's area, for every leg that crosses it.
    ZoneRobot:
      type: string
      nullable: true
      maxLength: 200
      description: The name of the robot in `fleet` that sweeps it. By default any.
    ZonePriority:
      type: number
      minimum: -1000000000
      maximum: 1000000000
      x-default: 0
      description: Before a `deadline`, zones of higher priority are kept first. By default 0.
    SiteZone:
      type: object
      description: One of the site's zones, with settings that replace its own.
      required: [name]
      additionalProperties: false
      properties:
        name: {type: string}
        pattern: {$ref: "#/components/schemas/Pattern"}
        sweep_angle_deg: {type: number, minimum: -60000, maximum: 60000}
        guide_line: {$ref: "#/components/schemas/GuideLine"}
        stripe_directions: {$ref: "#/components/schemas/StripeDirections"}
        stripe_shift: {$ref: "#/components/schemas/StripeShift"}
        edge_passes: {$ref: "#/components/schemas/EdgePasses"}
        overlap: {type: number, minimum: 0, maximum: 10000}
        coverage: {$ref: "#/components/schemas/Coverage"}
        max_speed: {$ref: "#/components/schemas/ZoneSpeed"}
        robot: {$ref: "#/components/schemas/ZoneRobot"}
        priority: {$ref: "#/components/schemas/ZonePriority"}
    Rooms:
      type: object
      required: [zones]
      properties:
        zones: {type: array, items: {$ref: "#/components/schemas/Zone"}}
    Resume:
      type: object
      description: |
        What an earlier job swept counts as done: its plan up to the waypoints in `progress`, or with
        no `progress`, its tracks. The request takes from that job the `area` and `zones`, if it has
        neither; `outside`, on the same map; the fields of `robot` and `separation`, if `tool_width`
        is the same; and each robot's `max_speed`, `battery_time`, `charge_time`, `tank_area` and
        `refill_time`. To clear one, send it as null. A robot with no `battery_left` or `tank_left`
        has what the plan, or its track, had left it. The `deadline` does not carry over.
      required: [job_id]
      additionalProperties: false
      properties:
        job_id: {$ref: "#/components/schemas/Id"}
        progress:
          type: array
          nullable: true
          items:
            type: object
            required: [route, waypoint]
            additionalProperties: false
            properties:
              route: {type: integer, minimum: 0}
              waypoint: {type: integer, minimum: 0}
        keep_outs:
          type: string
          enum: [add, replace]
          x-default: add
          description: |
            With `add`, the default, the earlier job's `keep_out`, `tool_off` and `speed_limits` carry
            over, and the request's add to them. With `replace`, only the request's count.
    Metadata:
      type: object
      nullable: true
      description: Your own data, of up to 4,096 bytes as JSON. It has no effect on the plan.
      additionalProperties: true
    JobRequest:
      type: object
      description: |
        Give `map_id` and `robot`, or `site_id`. Null is the same as leaving a field out. An unknown
        field is an error. `x-default` is a field's default where no site, resumed job or other field
        decides it. It is not `default`, so that generated clients do not send it.
      additionalProperties: false
      properties:
        map_id: {$ref: "#/components/schemas/Id"}
        site_id:
          description: |
            The site's `request` supplies the defaults, within `robot` too. `keep_out`, `tool_off`
            and `speed_limits` add to the site's.
          allOf: [{$ref: "#/components/schemas/Id"}]
        robot: {$ref: "#/components/schemas/Robot"}
        start:
          description: |
            Where the robot is. By default where the resumed job left it, else the map's dock, else
            the planner's choice.
          type: object
          nullable: true
          allOf: [{$ref: "#/components/schemas/Stop"}]
        dock:
          description: Where it charges. By default the resumed job's dock, else the start.
          type: object
          nullable: true
          allOf: [{$ref: "#/components/schemas/Stop"}]
        end: {$ref: "#/components/schemas/End"}
        coverage: {$ref: "#/components/schemas/Coverage"}
        pattern: {$ref: "#/components/schemas/Pattern"}
        method:
          type: string
          enum: [refined, oarp]
          x-default: refined
          description: |
            `oarp` is the grid of fewest straight passes alone. `refined`, the default, fits it to the
            floor.
        solver:
          type: string
          enum: [matching, glpk]
          x-default: matching
          description: |
            Both give the fewest passes. `matching` is the default. `glpk` solves the linear program,
            and is slow.
        effort:
          type: string
          enum: [fast, normal, thorough]
          x-default: normal
          description: |
            By default `normal`. More buys a shorter route. It is counted in steps, never in seconds.
        seed:
          type: integer
          format: int64
          minimum: 0
          x-default: 0
          description: By default 0. The same map, request and version give the same plan.
        sweep_angle_deg:
          type: number
          nullable: true
          minimum: -60000
          maximum: 60000
          description: |
            For `stripes`, their direction. Otherwise it fixes two axes, which by default follow the
            walls.
        guide_line: {$ref: "#/components/schemas/GuideLine"}
        stripe_directions: {$ref: "#/components/schemas/StripeDirections"}
        stripe_shift: {$ref: "#/components/schemas/StripeShift"}
        overlap:
          type: number
          minimum: 0
          maximum: 10000
          x-default: 0
          description: Metres that neighbouring passes share, up to 0.9 of the tool. By default 0.
        edge_passes: {$ref: "#/components/schemas/EdgePasses"}
        edge_order:
          type: string
          nullable: true
          enum: [any, first, last, null]
          description: When the outline's loops are driven. By default `any`; for `stripes`, `last`.
        edge_direction:
          type: string
          enum: [any, clockwise, anticlockwise]
          x-default: any
          description: Along the outline, and the other way round obstacles. By default `any`.
        outside:
          type: string
          enum: [blocked, drive]
          x-default: blocked
          description: |
            With `drive`, the robot may cross what lies outside a polygon map's outlines, with the
            tool off. By default `blocked`.
        area:
          description: |
            Only this floor needs sweeping. The tool works at most one of its widths beyond it.
          type: object
          nullable: true
          allOf: [{$ref: "#/components/schemas/GeoJson"}]
        keep_out:
          description: |
            An obstacle. A line is a wall. One that lies further from the map's bounds than the map
            is wide gets `bad_field`.
          type: object
          nullable: true
          allOf: [{$ref: "#/components/schemas/GeoJson"}]
        tool_off:
          description: |
            The robot may cross it, but the working tool never touches it. One that lies further
            from the map's bounds than the map is wide gets `bad_field`.
          type: object
          nullable: true
          allOf: [{$ref: "#/components/schemas/GeoJson"}]
        speed_limits:
          type: array
          nullable: true
          description: Where several overlap, the lowest binds. The map's speed mask adds to them.
          maxItems: 1000
          items: {$ref: "#/components/schemas/SpeedLimit"}
        zones:
          type: array
          nullable: true
          description: |
            Only these are swept, each finished before the next. A name alone is one of the site's
            zones. A zone that is listed twice is swept twice.
          minItems: 1
          maxItems: 1000
          items:
            anyOf:
              - $ref: "#/components/schemas/Zone"
              - $ref: "#/components/schemas/SiteZone"
              - type: string
        zone_order:
          type: string
          enum: [quickest, given]
          x-default: quickest
          description: By default `quickest`.
        fleet:
          type: array
          nullable: true
          description: Robots that share the floor. If each obeys its waypoints' `after`, they never meet.
          minItems: 1
          maxItems: 64
          items: {$ref: "#/components/schemas/FleetRobot"}
        separation:
          type: number
          minimum: 0
          maximum: 10000
          x-default: 0
          description: Metres between two robots, beyond both their clearances. By default 0.
        deadline:
          type: number
          nullable: true
          minimum: 0.001
          maximum: 100000000
          description: |
            Seconds by which every robot is at its end. What does not fit is left, with the warning
            `out_of_time`, and `resume` plans it next time.
        resume:
          type: object
          nullable: true
          allOf: [{$ref: "#/components/schemas/Resume"}]
        priority:
          type: number
          minimum: -1000000000
          maximum: 1000000000
          x-default: 0
          description: Higher runs first. By default 0.
        webhook:
          type: string
          nullable: true
          maxLength: 2000
          description: Gets a `JobEvent` when the job ends. Its host must be in `--allow-webhook`.
        label: {type: string, nullable: true, maxLength: 1000, description: Any text.}
        metadata: {$ref: "#/components/schemas/Metadata"}
    Job:
      type: object
      required: [id, map_id, site_id, state, cached, progress, request, metadata, created_at,
                 started_at, finished_at, timing, summary, error]
      properties:
        id: {$ref: "#/components/schemas/Id"}
        map_id: {$ref: "#/components/schemas/Id"}
        site_id: {type: string, nullable: true, description: The site may have been deleted since.}
        state: {$ref: "#/components/schemas/State"}
        cached: {type: boolean, description: Whether the plan was made for an equal job.}
        progress:
          type: object
          required: [stage, fraction]
          properties:
            stage: {type: string, description: "The planning stage, or else the job's state."}
            fraction: {type: number, minimum: 0, maximum: 1}
        request:
          description: With the defaults, and all that came from a site. It can be sent again.
          allOf: [{$ref: "#/components/schemas/JobRequest"}]
        metadata: {$ref: "#/components/schemas/Metadata"}
        created_at: {type: string, format: date-time}
        started_at: {type: string, format: date-time, nullable: true}
        finished_at: {type: string, format: date-time, nullable: true}
        timing:
          type: object
          nullable: true
          description: The seconds of each stage, in the run that made the plan. The stages' names may change.
          required: [total]
          properties:
            total: {type: number}
          additionalProperties: {type: number}
        summary:
          type: object
          nullable: true
          allOf: [{$ref: "#/components/schemas/Summary"}]
        error:
          description: Why the job failed.
          type: object
          nullable: true
          allOf: [{$ref: "#/components/schemas/Problem"}]
    JobPage:
      type: object
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Job"}}
        next: {$ref: "#/components/schemas/Next"}
    JobEvent:
      type: object
      description: The body of a webhook call.
      required: [type, timestamp, data]
      properties:
        type: {type: string, enum: [job.succeeded, job.failed, job.cancelled]}
        timestamp: {type: string, format: date-time}
        data: {$ref: "#/components/schemas/Job"}
    SiteRequest:
      type: object
      description: |
        A new site needs `name` and `map_id`. A `Site` may be sent back as it was got. Its other
        fields are then ignored.
      properties:
        name: {type: string, minLength: 1, maxLength: 200}
        map_id: {$ref: "#/components/schemas/Id"}
        zones:
          type: array
          description: Each has a name of its own.
          maxItems: 1000
          items: {$ref: "#/components/schemas/Zone"}
        request:
          description: "Defaults for its jobs: any field but `map_id`, `site_id`, `zones` and `resume`."
          allOf: [{$ref: "#/components/schemas/JobRequest"}]
    Site:
      type: object
      required: [id, name, map_id, revision, zones, request, warnings, created_at, updated_at]
      properties:
        id: {$ref: "#/components/schemas/Id"}
        name: {type: string}
        map_id: {$ref: "#/components/schemas/Id"}
        revision: {type: integer, description: "Counts from 1, and rises with each change."}
        zones: {type: array, items: {$ref: "#/components/schemas/Zone"}}
        request: {$ref: "#/components/schemas/JobRequest"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        created_at: {type: string, format: date-time}
        updated_at: {type: string, format: date-time}
    SitePage:
      type: object
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Site"}}
        next: {$ref: "#/components/schemas/Next"}
    Summary:
      type: object
      description: Measured on the waypoints as printed.
      required: [duration, longest, length, turns, coverage, covered_area, reachable_area,
                 unreachable_area]
      properties:
        duration: {type: number, description: The sum over all routes.}
        longest: {type: number, description: "The busiest robot's time, driving alone."}
        finish:
          type: number
          description: The last `clock`. Plans of versions before 1.0.0 have none.
        length: {type: number}
        turns: {type: integer, description: The stops on the way.}
        coverage: {type: number, minimum: 0, maximum: 1, description: Of the reachable floor.}
        covered_area: {type: number}
        reachable_area: {type: number}
        unreachable_area: {type: number}
        edge_passes: {type: integer, description: How many loops run along the outline.}
    After:
      type: array
      description: The robot does not leave this waypoint until each of these has been reached.
      items:
        type: object
        required: [route, waypoint]
        properties:
          route: {type: integer}
          waypoint: {type: integer}
    Waypoint:
      type: object
      required: [x, "y", yaw, t, action]
      properties:
        x: {type: number}
        "y": {type: number}
        lon: {type: number, description: On a map that has a place on Earth.}
        lat: {type: number}
        yaw: {type: number, description: Where the robot faces on arrival.}
        t: {type: number, description: "The time of arrival within the route, with no waits."}
        clock:
          type: number
          description: |
            When it is reached, in seconds from the start of the shift. For the first of a later trip,
            that is after charging. Plans of versions before 1.0.0 have none.
        after: {$ref: "#/components/schemas/After"}
        max_speed: {type: number, description: "The limit on the leg that ends here, if it has one."}
        action:
          type: string
          enum: [start, cover, transit]
          description: What the tool does on the leg that ends here.
        curvature:
          type: number
          description: 1 / radius of that leg, if it is an arc. Positive steers left, in either gear.
        reverse: {type: boolean, description: The robot backs along that leg.}
        edge: {type: boolean, description: That leg is part of an edge loop.}
        zone: {type: integer, description: Which of the plan's `zones` that leg sweeps.}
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
        waypoints: {type: array, items: {$ref: "#/components/schemas/Waypoint"}}
    PlannedRobot:
      type: object
      description: One robot's shift, in seconds.
      required: [trips, finish, driving, waiting, charging]
      properties:
        trips: {type: integer}
        finish: {type: number, description: The sum of the next three.}
        driving: {type: number}
        waiting: {type: number, description: For other robots.}
        charging: {type: number, description: "At the dock between trips, to charge and to refill."}
    PlannedZone:
      type: object
      required: [name, index, coverage, covered_area, reachable_area, duration]
      properties:
        name: {type: string}
        index: {type: integer, description: Its place in the request's `zones`.}
        coverage: {type: number, minimum: 0, maximum: 1}
        covered_area: {type: number}
        reachable_area: {type: number}
        duration:
          type: number
          description: Seconds from its first sweep to its last, added over trips and robots.
        max_speed: {type: number, description: If the zone has its own.}
    Partition:
      type: object
      description: The grid that the plan began from, cut into the fewest straight runs (ranks).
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
                items: {type: array, items: {type: number}}
    Plan:
      type: object
      required: [summary, frame, partition, routes, missed, unreachable, warnings]
      properties:
        summary: {$ref: "#/components/schemas/Summary"}
        frame: {$ref: "#/components/schemas/Frame"}
        partition: {$ref: "#/components/schemas/Partition"}
        routes: {type: array, items: {$ref: "#/components/schemas/Route"}}
        robots:
          type: array
          description: In the order of `fleet`. Plans of versions before 1.0.0 have none.
          items: {$ref: "#/components/schemas/PlannedRobot"}
        zones:
          type: array
          description: If the request has zones, in the order driven.
          items: {$ref: "#/components/schemas/PlannedZone"}
        missed: {$ref: "#/components/schemas/MultiPolygon"}
        unreachable: {$ref: "#/components/schemas/MultiPolygon"}
        warnings: {$ref: "#/components/schemas/Warnings"}
    RosHeader:
      type: object
      required: [stamp, frame_id]
      properties:
        seq: {type: integer, description: In ROS 1.}
        stamp: {type: object, additionalProperties: {type: integer}, description: Zero.}
        frame_id: {type: string}
    RosPath:
      type: object
      description: "`format=ros_path`: a `nav_msgs/Path`."
      required: [header, poses]
      properties:
        header: {$ref: "#/components/schemas/RosHeader"}
        poses:
          type: array
          items:
            type: object
            required: [header, pose]
            properties:
              header: {$ref: "#/components/schemas/RosHeader"}
              pose:
                type: object
                required: [position, orientation]
                properties:
                  position:
                    type: object
                    required: [x, "y", z]
                    properties: {x: {type: number}, "y": {type: number}, z: {type: number}}
                  orientation:
                    type: object
                    required: [x, "y", z, w]
                    properties:
                      {x: {type: number}, "y": {type: number}, z: {type: number}, w: {type: number}}
    RosPaths:
      type: object
      description: "`format=ros_paths`: routes in pieces that Nav2 can follow."
      required: [paths]
      properties:
        paths:
          type: array
          items:
            type: object
            required: [route, waypoint, action, reverse, max_speed, path]
            properties:
              route: {type: integer}
              waypoint: {type: integer, description: The plan's waypoint at its start.}
              action: {type: string, enum: [cover, transit]}
              reverse: {type: boolean}
              max_speed: {type: number}
              clock: {type: number, description: Of the waypoint at its start.}
              after: {$ref: "#/components/schemas/After"}
              awaited:
                type: boolean
                description: Another robot waits until this one has reached the path's start.
              path: {$ref: "#/components/schemas/RosPath"}
    Vda5050Order:
      type: object
      description: "`format=vda5050`: an order, or an update of one."
      required: [headerId, timestamp, version, manufacturer, serialNumber, orderId, orderUpdateId,
                 nodes, edges]
      properties:
        headerId: {type: integer}
        timestamp: {type: string, format: date-time}
        version: {type: string}
        manufacturer: {type: string}
        serialNumber: {type: string}
        orderId: {type: string}
        orderUpdateId: {type: integer}
        nodes: {type: array, items: {$ref: "#/components/schemas/Vda5050Node"}}
        edges: {type: array, items: {$ref: "#/components/schemas/Vda5050Edge"}}
    Vda5050Node:
      type: object
      required: [nodeId, sequenceId, released, nodePosition, actions]
      properties:
        nodeId:
          type: string
          description: "`r0-w12` is waypoint 12 of route 0, and `r0-w12.3` the third point after it."
        sequenceId: {type: integer}
        released: {type: boolean}
        nodePosition:
          type: object
          required: [x, "y", theta, mapId]
          properties:
            x: {type: number}
            "y": {type: number}
            theta: {type: number}
            mapId: {type: string}
            allowedDeviationXY:
              description: Of the first node. In version 3.0.0 it is an ellipse.
              oneOf:
                - type: number
                - type: object
                  required: [a, b, theta]
                  properties: {a: {type: number}, b: {type: number}, theta: {type: number}}
            allowedDeviationXy: {type: number, description: "The same, with `xy_spelling=siemens`."}
            allowedDeviationTheta: {type: number}
        actions: {type: array, items: {$ref: "#/components/schemas/Vda5050Action"}}
    Vda5050Edge:
      type: object
      required: [edgeId, sequenceId, released, orientation, actions]
      properties:
        edgeId: {type: string}
        sequenceId: {type: integer}
        released: {type: boolean}
        startNodeId: {type: string, description: Before version 3.0.0.}
        endNodeId: {type: string, description: Before version 3.0.0.}
        maxSpeed: {type: number, description: Before version 3.0.0.}
        maximumSpeed: {type: number, description: In version 3.0.0.}
        orientation: {type: number, description: "0, or pi on an edge that is driven in reverse."}
        rotationAllowed:
          type: boolean
          description: Before version 3.0.0. False where the vehicle must turn on the node before.
        reachOrientationBeforeEntering:
          type: boolean
          description: In version 3.0.0. True on the same edges.
        length: {type: number}
        trajectory:
          type: object
          description: An arc, as a NURBS.
          required: [degree, knotVector, controlPoints]
          properties:
            degree: {type: integer}
            knotVector: {type: array, items: {type: number}}
            controlPoints:
              type: array
              items:
                type: object
                required: [x, "y", weight]
                properties: {x: {type: number}, "y": {type: number}, weight: {type: number}}
        actions: {type: array, items: {$ref: "#/components/schemas/Vda5050Action"}}
    Vda5050Action:
      type: object
      description: Has the tool on along an edge.
      required: [actionType, actionId, blockingType]
      properties:
        actionType: {type: string}
        actionId: {type: string}
        blockingType: {type: string, enum: [NONE]}
    QgcPlan:
      type: object
      description: "`format=qgc_plan`: a `.plan` file, as QGroundControl's guide describes it."
      required: [fileType, version, groundStation, mission, geoFence, rallyPoints]
      properties:
        fileType: {type: string, enum: [Plan]}
        version: {type: integer}
        groundStation: {type: string}
        mission:
          type: object
          required: [version, firmwareType, vehicleType, globalPlanAltitudeMode, cruiseSpeed,
                     hoverSpeed, plannedHomePosition, items]
          properties:
            version: {type: integer}
            firmwareType: {type: integer}
            vehicleType: {type: integer}
            globalPlanAltitudeMode: {type: integer}
            cruiseSpeed: {type: number}
            hoverSpeed: {type: number}
            plannedHomePosition:
              type: array
              description: Latitude, longitude and altitude.
              items: {type: number}
            items: {type: array, items: {$ref: "#/components/schemas/QgcItem"}}
        geoFence:
          type: object
          required: [version, circles, polygons]
          properties:
            version: {type: integer}
            circles: {type: array, maxItems: 0, items: {}}
            polygons:
              type: array
              items:
                type: object
                required: [version, inclusion, polygon]
                properties:
                  version: {type: integer}
                  inclusion: {type: boolean}
                  polygon:
                    type: array
                    description: Each corner's latitude and longitude.
                    items: {type: array, items: {type: number}}
        rallyPoints:
          type: object
          required: [version, points]
          properties:
            version: {type: integer}
            points: {type: array, maxItems: 0, items: {}}
    QgcItem:
      type: object
      required: [type, doJumpId, command, frame, autoContinue, params]
      properties:
        type: {type: string, enum: [SimpleItem]}
        doJumpId: {type: integer}
        command: {type: integer, description: A `MAV_CMD`.}
        frame: {type: integer, description: A `MAV_FRAME`.}
        autoContinue: {type: boolean}
        params: {type: array, minItems: 7, maxItems: 7, items: {type: number, nullable: true}}
    RouteFeatures:
      type: object
      description: "`format=geojson`: in degrees, or in metres on a map with no place on Earth."
      required: [type, features]
      properties:
        type: {type: string, enum: [FeatureCollection]}
        frame: {$ref: "#/components/schemas/Frame"}
        units: {type: string, enum: [metres]}
        features:
          type: array
          items:
            type: object
            required: [type, properties, geometry]
            properties:
              type: {type: string, enum: [Feature]}
              properties: {$ref: "#/components/schemas/RouteProperties"}
              geometry: {$ref: "#/components/schemas/LineString"}
    RouteProperties:
      type: object
      description: Each list but `zone_names` has an item for each of the line's positions.
      required: [route, robot, name, trip, duration, length, turns, waypoint, t, action]
      properties:
        route: {type: integer}
        robot: {type: integer}
        name: {type: string, nullable: true, description: The robot's.}
        trip: {type: integer}
        duration: {type: number}
        length: {type: number}
        turns: {type: integer}
        waypoint: {type: array, items: {type: integer}, description: "The plan's, last reached."}
        t: {type: array, items: {type: number}}
        action: {type: array, items: {type: string, enum: [start, cover, transit]}}
        reverse: {type: array, items: {type: boolean}}
        zone: {type: array, items: {type: integer, nullable: true}}
        clock: {type: array, items: {type: number}}
        after: {type: array, items: {$ref: "#/components/schemas/After"}}
        max_speed: {type: array, items: {type: number, nullable: true}}
        zone_names: {type: array, items: {type: string}}
    FloorFeatures:
      type: object
      required: [type, frame, features]
      properties:
        type: {type: string, enum: [FeatureCollection]}
        frame: {$ref: "#/components/schemas/Frame"}
        crs:
          type: object
          description: For a projected system.
          required: [type, properties]
          properties:
            type: {type: string, enum: [name]}
            properties: {type: object, required: [name], properties: {name: {type: string}}}
        features:
          type: array
          items:
            type: object
            required: [type, properties, geometry]
            properties:
              type: {type: string, enum: [Feature]}
              properties:
                type: object
                required: [type]
                properties:
                  type: {type: string, enum: [work, drive_only, obstacle, speck]}
              geometry: {$ref: "#/components/schemas/MultiPolygon"}
    Pose:
      type: object
      description: The turning centre, as `x` and `y` or as `lon` and `lat`.
      required: [t]
      additionalProperties: false
      properties:
        x: {type: number}
        "y": {type: number}
        lon: {type: number, minimum: -180, maximum: 180}
        lat: {type: number, minimum: -90, maximum: 90}
        yaw: {type: number, description: By default the way that the robot moves.}
        t: {type: number, description: "Seconds, on any clock. A report's `finish` needs all routes to share it."}
        tool: {type: boolean, description: Whether it swept on the way here. By default true.}
    PoseBatch:
      type: object
      required: [poses]
      additionalProperties: false
      properties:
        route:
          type: integer
          minimum: 0
          description: Which of the plan's routes. Required if it has several.
        poses: {type: array, maxItems: 60000, items: {$ref: "#/components/schemas/Pose"}}
    PoseReceipt:
      type: object
      required: [route, received, stored]
      properties:
        route: {type: integer}
        received: {type: integer, description: The poses in this batch.}
        stored: {type: integer, description: The poses in all of the job's distinct batches.}
    Track:
      type: object
      required: [route, poses]
      properties:
        route: {type: integer}
        poses:
          type: array
          description: In order of time, less those that lie on the line between their neighbours.
          items:
            type: object
            required: [x, "y", t, tool]
            properties:
              x: {type: number}
              "y": {type: number}
              t: {type: number}
              tool: {type: boolean}
              reverse: {type: boolean, description: It backed on the way here.}
              jump: {type: boolean, description: "The way here is not known, and swept nothing."}
    Tracks:
      type: object
      required: [tracks]
      properties:
        tracks: {type: array, items: {$ref: "#/components/schemas/Track"}}
    ReportedZone:
      type: object
      required: [name, coverage, planned_coverage, covered_area, reachable_area, unreachable_area,
                 duration, planned_duration]
      properties:
        name: {type: string}
        coverage: {type: number, minimum: 0, maximum: 1}
        planned_coverage: {type: number, minimum: 0, maximum: 1}
        covered_area: {type: number}
        reachable_area: {type: number}
        unreachable_area: {type: number, description: The zone's floor that is out of reach.}
        duration: {type: number, description: Seconds in the zone with the tool on.}
        planned_duration: {type: number}
        reason:
          type: string
          enum: [unreachable, no_floor, not_planned, not_driven]
          description: Why the zone was not swept. Absent if over 5% of its reachable floor was.
    ReportedRobot:
      type: object
      required: [name, finish, planned_finish]
      properties:
        name: {type: string, nullable: true}
        finish:
          type: number
          nullable: true
          description: |
            Seconds from the job's first pose until this robot came to the end of its last route.
            Null if its tracks do not show that, or if its trips overlap in time.
        planned_finish: {type: number}
    Report:
      type: object
      description: What a job's tracks swept. A resumed job counts what was done before it too.
      required: [coverage, planned_coverage, covered_area, reachable_area, unreachable_area,
                 duration, planned_duration, finish, planned_finish, robots, length, poses, jumps,
                 zones, missed]
      properties:
        coverage: {type: number, minimum: 0, maximum: 1, description: Of the reachable floor.}
        planned_coverage: {type: number, minimum: 0, maximum: 1}
        covered_area: {type: number}
        reachable_area: {type: number}
        unreachable_area: {type: number, description: Floor that was asked for and is out of reach.}
        duration: {type: number, description: "From first pose to last, summed over the routes."}
        planned_duration: {type: number, description: "Driving alone, summed over the routes."}
        finish:
          type: number
          nullable: true
          description: That of the last robot to finish. Null if any robot's is.
        planned_finish: {type: number}
        robots:
          type: array
          description: In the order of `fleet`.
          items: {$ref: "#/components/schemas/ReportedRobot"}
        length: {type: number, description: "Metres driven, without the jumps."}
        poses: {type: integer}
        jumps:
          type: integer
          description: Steps of over 5 s, or at over twice the top speed. They sweep nothing.
        zones:
          type: array
          description: Every zone of the request. Those of the plan come first, in its order.
          items: {$ref: "#/components/schemas/ReportedZone"}
        missed: {$ref: "#/components/schemas/MultiPolygon"}
