ALTER TABLE journal
    ADD reason text,                    -- A skip's reason, or a book's new status.
    ADD rules integer,                  -- The ordering rules that answered: 2 with sessions, and empty before.
    ADD max_gap_ms bigint,
    ADD judged_at timestamptz,          -- The time for the clock rules, where that is not received_at.
    ADD first_received_at timestamptz,  -- The time that decided whether it was ahead, where that is another.
    ADD clock_fault boolean;            -- True where the book was in the status clock after the message.

UPDATE journal SET reason = substring(result FROM '"reason":"([a-z-]+)"') FROM payloads
WHERE payloads.seq = journal.seq AND event_type = 'request-skipped';

ALTER TABLE books
    ADD session bigint,
    ADD gap_at timestamptz,             -- When each status begins, unless a message comes first.
    ADD silent_at timestamptz,
    ADD clock_at timestamptz,
    ADD status text NOT NULL DEFAULT 'live',  -- The status that was announced last.
    ADD status_since timestamptz;

UPDATE books SET status_since = received_at, silent_at = received_at + interval '1 minute',
    gap_at = CASE WHEN held > 0 THEN received_at + interval '5 seconds' END
FROM journal WHERE journal.seq = books.last_seq;

-- A change of status answers no message, so it has a view of its own.
CREATE OR REPLACE VIEW results AS
SELECT seq, request_id, message_type, event_type, exchange, delivery_area, revision, received_at, result::json AS result
FROM journal JOIN payloads USING (seq) WHERE message_type <> 'book-status';

CREATE VIEW book_statuses AS
SELECT seq, request_id, exchange, delivery_area, reason AS status, (result::json->>'since')::timestamptz AS since
FROM journal JOIN payloads USING (seq) WHERE message_type = 'book-status';
