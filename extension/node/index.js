'use strict';

const path = require('node:path');

function getLoadablePath() {
  return path.join(__dirname, 'native', 'simfil.so');
}

function load(db) {
  if (typeof db?.loadExtension !== 'function') {
    throw new TypeError(
      "simfil: expected a database with a loadExtension method, such as better-sqlite3's",
    );
  }
  db.loadExtension(getLoadablePath());
}

module.exports = { getLoadablePath, load };
