-- The check derives every term anew on this processor, and compares it with the stored one.
INSERT INTO i(simfil_command) VALUES ('check');
UPDATE t SET doc = json_set(doc, '$.n', 0) WHERE id % 1000 = 1;
INSERT INTO i(simfil_command) VALUES ('refresh'), ('check');
SELECT substr(simfil_plan('i', column1), 1, 7), (SELECT count(*) FROM i(column1)),
       (SELECT count(*) FROM t WHERE simfil_match(doc, column1))
FROM (VALUES ('n == 0'), ('n < -1490'), ('share == 12.5'), ('größe == "Zürich 7"'),
             ('long == "' || printf('%.70c', 'é') || '9"'), ('geo() within bbox(-20, -90, -10, 90)'));
