-- The event of the message at last_seq. After a restore, another message can have that place.
ALTER TABLE books ADD last_event_id text;
-- The revision to which a worker moved the book before this message, having seen the store go back.
ALTER TABLE journal ADD min_revision bigint;
