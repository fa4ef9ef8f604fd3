-- 0.2.0.db is 0.1.0.sql and then this script, run in the sqlite3 shell with release 0.2.0 loaded.
-- It holds an index in format 1, with two segments, retired rows and noted ones. Neither may change.
CREATE TEMP TABLE n AS
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1100) SELECT i FROM n;
INSERT INTO places(doc)
SELECT json_object('n', i, 'name', 'place ' || i, 'flag', json(iif(i % 2, 'true', 'false')))
FROM n WHERE i <= 400;
INSERT INTO places(doc) SELECT json_object('wide', json_group_object('k' || i, 0)) FROM n;
INSERT INTO places(doc)
VALUES (json_object('long', printf('%.80c', 'x'), 'hidden', json_object('x', 1), 'n', -0.5, 'none', NULL));
INSERT INTO places(doc) VALUES ('{"type":"Point","coordinates":[2683000,1248000],"crs":"EPSG:2056"}');
CREATE VIRTUAL TABLE stops USING simfil_table('properties.transport.*', mode TEXT, place = '$.properties.name');
CREATE VIEW masked AS
SELECT simfil_remove(simfil_replace(doc, '**.station', '"?"'), 'geometry') AS doc FROM places;
CREATE VIRTUAL TABLE places_index USING simfil_index(places, doc, except = 'hidden');
UPDATE places SET doc = json_set(doc, '$.n', 7) WHERE id BETWEEN 50 AND 60;
INSERT INTO places_index(simfil_command) VALUES ('refresh');
UPDATE places SET doc = json_set(doc, '$.n', 7) WHERE id = 70;
VACUUM;
