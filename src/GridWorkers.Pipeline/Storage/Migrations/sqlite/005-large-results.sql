-- A large result is streamed in, which SQLite allows only for a blob.
DROP VIEW results;
CREATE VIEW results AS
SELECT seq, request_id, message_type, event_type, exchange, delivery_area, revision, received_at,
    CAST(result AS text) AS result
FROM journal JOIN payloads USING (seq);
