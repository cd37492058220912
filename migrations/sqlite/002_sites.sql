-- When an older map came is not known. It was no later than its last use, or its first job.
ALTER TABLE maps ADD COLUMN created_at INTEGER NOT NULL DEFAULT 0;
UPDATE maps SET created_at =
    min(used_at, coalesce((SELECT min(created_at) FROM jobs WHERE map_id = maps.id), used_at));

CREATE TABLE sites (
    position   INTEGER PRIMARY KEY, -- orders the list
    id         TEXT NOT NULL UNIQUE,
    map_id     TEXT NOT NULL REFERENCES maps (id),
    revision   INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    document   TEXT NOT NULL -- the name, zones, request and warnings
) STRICT;
CREATE INDEX sites_by_map ON sites (map_id, position);

ALTER TABLE jobs ADD COLUMN site_id TEXT; -- outlives the site
ALTER TABLE jobs ADD COLUMN label TEXT;
ALTER TABLE jobs ADD COLUMN metadata TEXT;
UPDATE jobs SET label = json_extract(request, '$.label') WHERE request LIKE '%"label":"%';
CREATE INDEX jobs_by_site ON jobs (site_id, position) WHERE site_id IS NOT NULL;
CREATE INDEX jobs_by_label ON jobs (label, position) WHERE label IS NOT NULL;
CREATE INDEX jobs_by_creation ON jobs (created_at);

-- One row for each job that has poses, so that adding a batch reads neither the plan nor the rest.
CREATE TABLE tracks (
    job_id      TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    route_count INTEGER NOT NULL, -- of the job's plan
    pose_count  INTEGER NOT NULL,
    updated_at  INTEGER NOT NULL
) STRICT;

CREATE TABLE pose_batches (
    id      TEXT PRIMARY KEY, -- a digest of the job's id and the content, so a repeat adds nothing
    job_id  TEXT NOT NULL REFERENCES tracks (job_id) ON DELETE CASCADE,
    content BLOB NOT NULL
) STRICT;
CREATE INDEX pose_batches_by_job ON pose_batches (job_id, id);

-- A digest of the URL's host and port, once a daemon has had to hold the call back.
ALTER TABLE deliveries ADD COLUMN target TEXT;
