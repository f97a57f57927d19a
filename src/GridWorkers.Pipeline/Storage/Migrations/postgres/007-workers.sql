-- One row for each `serve` process. Its times are the database's, so the hosts' clocks need not agree.
CREATE TABLE workers (
    id         text PRIMARY KEY,
    host       text NOT NULL,
    process_id integer NOT NULL,
    release    text NOT NULL,
    runs       text NOT NULL,
    on_broker  boolean NOT NULL,
    started_at timestamptz NOT NULL,
    seen_at    timestamptz NOT NULL
);

-- A single row: the broker's queues as a worker last measured them, in JSON.
CREATE TABLE queue_depths (
    id          integer PRIMARY KEY,
    depths      text NOT NULL,
    measured_at timestamptz NOT NULL
);

-- For listing by reason. An update that a book takes and that changes no bucket does not enter it.
CREATE INDEX journal_by_reason ON journal (reason, seq) WHERE reason <> 'no-change';
