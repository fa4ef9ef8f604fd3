-- 0.1.0.db is this script, run in the sqlite3 shell with release 0.1.0 loaded. Neither may change.
PRAGMA page_size = 512;
CREATE TABLE places(
    id INTEGER PRIMARY KEY,
    doc TEXT CHECK (simfil_json_error(doc) IS NULL),
    name AS (simfil_value(doc, 'properties.name')) STORED,
    modes AS (simfil_array(doc, '**.mode'))
);
CREATE TABLE renamed(old, new);
CREATE INDEX by_kind ON places(simfil_value(doc, 'upper(properties.kind)'));
CREATE INDEX by_metres ON places(simfil_value(doc, 'distance_m(geo(), linestring(8, 46, 9, 47.5))'));
CREATE INDEX with_tram ON places(name) WHERE simfil_match(doc, '**.mode == "tram"');
CREATE INDEX in_box ON places(id) WHERE simfil_match(doc, 'geo() within bbox(8, 47, 9, 48)');
CREATE INDEX villages ON places(id) WHERE simfil_match(doc, simfil_rule('{".properties.kind": ["village"]}'));
CREATE VIEW transport AS SELECT name, e.value AS mode FROM places, simfil_each(doc, '**.mode') e;
CREATE TRIGGER note_renaming AFTER UPDATE OF doc ON places
WHEN simfil_match(new.doc, 'properties.name != $1', old.name)
BEGIN
    INSERT INTO renamed VALUES (old.name, simfil_value(new.doc, 'properties.name'));
END;
INSERT INTO places(doc) SELECT doc FROM simfil_read('examples/places.geojson');
