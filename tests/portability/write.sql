-- Every kind of term, with bytes above 127, whose sign differs between processors.
CREATE TABLE t(id INTEGER PRIMARY KEY, doc);
CREATE VIRTUAL TABLE i USING simfil_index(t, doc);
WITH RECURSIVE n(k) AS (SELECT 1 UNION ALL SELECT k + 1 FROM n WHERE k < 3000)
INSERT INTO t SELECT k, json_object(
  'n', k - 1500, 'share', k / 8.0, 'größe', 'Zürich ' || (k % 50), 'long', printf('%.70c', 'é') || k,
  'tags', json_array(k % 7, NULL, json('true')),
  'geometry', json_object('type', 'Point', 'coordinates', json_array(k % 360 - 179.5, k % 170 - 84.5)))
FROM n;
INSERT INTO i(simfil_command) VALUES ('refresh');
