-- A skip's reason, or a book's new status.
ALTER TABLE journal ADD reason text;
-- The ordering rules that answered: 2 with sessions, and empty before.
ALTER TABLE journal ADD rules integer;
ALTER TABLE journal ADD max_gap_ms integer;
-- The time for the clock rules, where that is not received_at.
ALTER TABLE journal ADD judged_at text;
-- The time that decided whether it was ahead, where that is another.
ALTER TABLE journal ADD first_received_at text;
-- True where the book was in the status clock after the message.
ALTER TABLE journal ADD clock_fault integer;

UPDATE journal SET reason = (SELECT CAST(result AS text)->>'reason' FROM payloads WHERE payloads.seq = journal.seq)
WHERE event_type = 'request-skipped';

ALTER TABLE books ADD session integer;
-- When each status begins, unless a message comes first.
ALTER TABLE books ADD gap_at text;
ALTER TABLE books ADD silent_at text;
ALTER TABLE books ADD clock_at text;
-- The status that was announced last.
ALTER TABLE books ADD status text NOT NULL DEFAULT 'live';
ALTER TABLE books ADD status_since text;

UPDATE books SET status_since = received_at, silent_at = datetime(received_at, '+1 minute'),
    gap_at = CASE WHEN held > 0 THEN datetime(received_at, '+5 seconds') END
FROM journal WHERE journal.seq = books.last_seq;

-- A change of status answers no message, so it has a view of its own.
DROP VIEW results;
CREATE VIEW results AS
SELECT seq, request_id, message_type, event_type, exchange, delivery_area, revision, received_at,
    CAST(result AS text) AS result
FROM journal JOIN payloads USING (seq) WHERE message_type <> 'book-status';

CREATE VIEW book_statuses AS
SELECT seq, request_id, exchange, delivery_area, reason AS status, result->>'since' AS since
FROM journal JOIN payloads USING (seq) WHERE message_type = 'book-status';
