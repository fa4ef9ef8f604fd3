'use strict';

const path = require('node:path');

function getLoadablePath() {
  return path.join(__dirname, 'native', 'simfil.so');
}

function load(db, options = {}) {
  // A misspelt option must not leave a host without its sandbox.
  if (typeof options !== 'object' || Object.keys(options).some((name) => name !== 'sandbox')) {
    throw new TypeError('simfil: the only option is sandbox, as in load(db, { sandbox: true })');
  }
  if (typeof db?.loadExtension !== 'function') {
    throw new TypeError(
      "simfil: expected a database with a loadExtension method, such as better-sqlite3's",
    );
  }
  db.loadExtension(getLoadablePath());
  if (options.sandbox) {
    db.exec(`SELECT simfil_limit('milliseconds', 1000);
             SELECT simfil_limit('statement_milliseconds', 1000);
             SELECT simfil_limit('files', 0);
             SELECT simfil_limit('locked', 1);`);
  }
}

module.exports = { getLoadablePath, load };
