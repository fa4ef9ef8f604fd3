-- 0.2.0-systems.sqlite is this script, run in the sqlite3 shell with release 0.2.0 loaded. Its index
-- holds geometries that later releases read in another place. Neither may change.
PRAGMA page_size = 512;
CREATE TABLE shapes(id INTEGER PRIMARY KEY, doc);
INSERT INTO shapes(doc) VALUES
    ('{"type":"Point","coordinates":[139.7,35.7],"crs":"EPSG:4301"}'),
    ('{"type":"Point","coordinates":[139.7,35.7]}'),
    (simfil_gpkg('SRID=4301;POINT (139.7 35.7)')),
    ('{"type":"Point","coordinates":[8,47]}'),
    ('{"type":"Point","coordinates":[2642695,1205590],"crs":"EPSG:2056"}'),
    ('{"geometryType":"esriGeometryPoint","transform":{"originPosition":"upperLeft",' ||
     '"scale":[0.5,0.25],"translate":[10,50]},"features":[{"geometry":{"x":2,"y":4}}]}');
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 60)
INSERT INTO shapes(doc) SELECT printf('{"type":"Point","coordinates":[%d,0]}', i) FROM n;
CREATE VIRTUAL TABLE shapes_index USING simfil_index(shapes, doc);
VACUUM;
