-- Results as rows, for analysts. Each view reads the stored JSON, so a filter on request_id or seq keeps it quick.
CREATE VIEW results AS
SELECT seq, request_id, message_type, event_type, exchange, delivery_area, revision, received_at, result
FROM journal JOIN payloads USING (seq);

CREATE VIEW buckets AS
SELECT seq, request_id, coalesce(exchange, result->>'exchange') AS exchange, coalesce(delivery_area, result->>'deliveryArea') AS delivery_area,
    revision, asset.value->>'assetId' AS asset_id, period.value->>'deliveryStart' AS delivery_start,
    period.value->>'deliveryEnd' AS delivery_end, side.key AS side, item.key + 1 AS bucket,
    item.value->>'price' AS price, item.value->>'maxVolumeMw' AS max_volume_mw
FROM results, json_each(result, '$.assets') AS asset, json_each(asset.value, '$.periods') AS period,
    json_each(period.value) AS side, json_each(iif(side.type = 'array', side.value, '[]')) AS item
WHERE event_type = 'buckets-ready';

CREATE VIEW prices AS
SELECT seq, request_id, value->>'zone' AS zone, value->>'t' AS t, CAST(value->>'price' AS real) AS price
FROM results, json_each(result, '$.prices')
WHERE event_type = 'clearing-completed';

CREATE VIEW flows AS
SELECT seq, request_id, value->>'from' AS from_zone, value->>'to' AS to_zone, value->>'t' AS t, CAST(value->>'flow' AS real) AS flow
FROM results, json_each(result, '$.flows')
WHERE event_type = 'clearing-completed';

CREATE VIEW scores AS
SELECT seq, request_id, ranking.key AS metric, item.key + 1 AS rank, item.value->>'node' AS node, CAST(item.value->>'score' AS real) AS score
FROM results, json_each(result, '$.rankings') AS ranking, json_each(ranking.value) AS item
WHERE event_type = 'ranking-completed';

-- The times are a table of their own, so that SQLite can index them for the join.
CREATE VIEW border_series AS
WITH times AS MATERIALIZED (
    SELECT seq, key AS position, value AS time FROM results, json_each(result, '$.times') WHERE event_type = 'borders-completed'
)
SELECT results.seq, request_id, border.value->>'from' AS from_area, border.value->>'to' AS to_area, member.key AS series,
    time, CAST(cell.value AS real) AS value
FROM results CROSS JOIN json_each(result, '$.borders') AS border CROSS JOIN json_each(border.value) AS member
    CROSS JOIN json_each(iif(member.type = 'array', member.value, '[]')) AS cell
    CROSS JOIN times ON times.seq = results.seq AND position = cell.key
WHERE event_type = 'borders-completed';
