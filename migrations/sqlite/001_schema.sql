-- Times are milliseconds since 1970. Both databases keep the same columns in the same order.

CREATE TABLE maps (
    position INTEGER PRIMARY KEY, -- orders the list
    id       TEXT NOT NULL UNIQUE,
    used_at  INTEGER NOT NULL,
    document TEXT NOT NULL
) STRICT;

-- Apart from its map, so that touching a map never rewrites megabytes.
CREATE TABLE floors (
    map_id  TEXT PRIMARY KEY REFERENCES maps (id) ON DELETE CASCADE,
    content BLOB NOT NULL
) STRICT;

CREATE TABLE plans (
    id         TEXT PRIMARY KEY, -- the cache key
    map_id     TEXT NOT NULL REFERENCES maps (id) ON DELETE CASCADE,
    created_at INTEGER NOT NULL,
    timing     TEXT NOT NULL,
    summary    TEXT NOT NULL,
    content    BLOB NOT NULL -- gzip
) STRICT;
CREATE INDEX plans_by_map ON plans (map_id);
CREATE INDEX plans_by_age ON plans (created_at);

CREATE TABLE jobs (
    position        INTEGER PRIMARY KEY, -- orders the list and the queue
    id              TEXT NOT NULL UNIQUE,
    map_id          TEXT NOT NULL REFERENCES maps (id),
    cache_key       TEXT NOT NULL,
    plan_id         TEXT REFERENCES plans (id),
    state           TEXT NOT NULL,
    cached          INTEGER NOT NULL DEFAULT 0,
    priority        REAL NOT NULL,
    stage           TEXT, -- while it runs
    fraction        REAL NOT NULL DEFAULT 0,
    deaths          INTEGER NOT NULL DEFAULT 0, -- of daemons, while it ran on them
    lease           TEXT, -- only the holder may write the result
    lease_until     INTEGER,
    created_at      INTEGER NOT NULL,
    started_at      INTEGER,
    finished_at     INTEGER,
    timing          TEXT,
    summary         TEXT,
    error           TEXT,
    idempotency_key TEXT,
    body_digest     TEXT,
    webhook         TEXT,
    request         TEXT NOT NULL,
    CHECK ((state = 'succeeded') = (plan_id IS NOT NULL))
) STRICT;
-- The state is in these two so that SQLite prefers them to jobs_by_state.
CREATE INDEX jobs_in_queue ON jobs (state, priority DESC, position) WHERE state = 'queued';
CREATE INDEX jobs_alike ON jobs (cache_key, state) WHERE state = 'queued';
CREATE UNIQUE INDEX jobs_running ON jobs (cache_key) WHERE state = 'running';
CREATE UNIQUE INDEX jobs_by_idempotency_key ON jobs (idempotency_key)
    WHERE idempotency_key IS NOT NULL;
CREATE INDEX jobs_by_state ON jobs (state, position);
CREATE INDEX jobs_by_map ON jobs (map_id, position);
CREATE INDEX jobs_by_plan ON jobs (plan_id) WHERE plan_id IS NOT NULL;
CREATE INDEX jobs_by_age ON jobs (finished_at) WHERE finished_at IS NOT NULL;

-- What earlier plans had swept when a job was submitted.
CREATE TABLE resume_states (
    job_id  TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    content BLOB NOT NULL
) STRICT;

-- Webhook calls that are still owed. They outlive their jobs.
CREATE TABLE deliveries (
    job_id   TEXT PRIMARY KEY,
    url      TEXT NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0,
    due_at   INTEGER NOT NULL,
    body     TEXT NOT NULL
) STRICT;
CREATE INDEX deliveries_by_due_time ON deliveries (due_at);

-- A revoked key keeps its row, so the service stays locked.
CREATE TABLE keys (
    digest     TEXT PRIMARY KEY,
    name       TEXT NOT NULL,
    read_only  INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    revoked_at INTEGER
) STRICT;
CREATE UNIQUE INDEX keys_by_name ON keys (name) WHERE revoked_at IS NULL;

-- One row, rewritten to learn whether writes work again.
CREATE TABLE health (probe BLOB) STRICT;
INSERT INTO health VALUES (NULL);
