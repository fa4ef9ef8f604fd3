-- 0.3.0.db is 0.1.0.sql, 0.2.0.sql and then this script, run in the sqlite3 shell with release 0.3.0
-- loaded. It holds an index in format 2, in the middle of a merge. Neither may change.
CREATE TABLE towns(id TEXT PRIMARY KEY, doc, total AS (simfil_value(doc, 'sum(counts.*)')) STORED);
CREATE VIEW marked AS SELECT simfil_set(doc, 'seen', 'true') AS doc FROM towns;
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1024)
INSERT INTO towns SELECT 't' || i, json_object('n', i, 'counts', json_array(i, 1), 'hash', hex(sha3(i, 224)))
FROM n;
CREATE VIRTUAL TABLE towns_index USING simfil_index(towns, doc);
INSERT INTO towns VALUES ('twice', '{"n":7,"n":8}');
UPDATE towns SET doc = json_set(doc, '$.n', 7) WHERE rowid = 9;
INSERT INTO towns SELECT id || 'b', doc FROM towns WHERE rowid <= 1023;
VACUUM;
