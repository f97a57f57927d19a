-- Results as rows, for analysts. Each view reads the stored JSON, so a filter on request_id or seq keeps it quick.
CREATE VIEW results AS
SELECT seq, request_id, message_type, event_type, exchange, delivery_area, revision, received_at, result::json AS result
FROM journal JOIN payloads USING (seq);

CREATE VIEW buckets AS
SELECT seq, request_id, result->>'exchange' AS exchange, result->>'deliveryArea' AS delivery_area, revision,
    asset->>'assetId' AS asset_id, (period->>'deliveryStart')::timestamptz AS delivery_start,
    (period->>'deliveryEnd')::timestamptz AS delivery_end, side, bucket,
    (item->>'price')::numeric AS price, (item->>'maxVolumeMw')::numeric AS max_volume_mw
FROM results, json_array_elements(result->'assets') AS asset, json_array_elements(asset->'periods') AS period,
    (VALUES ('buy'), ('sell')) AS sides (side), json_array_elements(period->side) WITH ORDINALITY AS items (item, bucket)
WHERE event_type = 'buckets-ready';

CREATE VIEW prices AS
SELECT seq, request_id, zone, t, price
FROM results, json_to_recordset(result->'prices') AS prices (zone text, t integer, price float8)
WHERE event_type = 'clearing-completed';

CREATE VIEW flows AS
SELECT seq, request_id, "from" AS from_zone, "to" AS to_zone, t, flow
FROM results, json_to_recordset(result->'flows') AS flows ("from" text, "to" text, t integer, flow float8)
WHERE event_type = 'clearing-completed';

CREATE VIEW scores AS
SELECT seq, request_id, metric, rank, item->>'node' AS node, (item->>'score')::float8 AS score
FROM results, json_each(result->'rankings') AS rankings (metric, nodes), json_array_elements(nodes) WITH ORDINALITY AS items (item, rank)
WHERE event_type = 'ranking-completed';

CREATE VIEW border_series AS
SELECT seq, request_id, border->>'from' AS from_area, border->>'to' AS to_area, series, time::timestamptz AS time, cell::float8 AS value
FROM results, json_array_elements(result->'borders') AS border,
    LATERAL (SELECT * FROM json_each(border) AS member (series, cells) WHERE json_typeof(cells) = 'array') AS members,
    ROWS FROM (json_array_elements_text(result->'times'), json_array_elements_text(cells)) AS points (time, cell)
WHERE event_type = 'borders-completed';
