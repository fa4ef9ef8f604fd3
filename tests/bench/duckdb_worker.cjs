// DuckDB on one thread, with the protocol of sqlite_worker.py.
const readline = require('node:readline');
const { DuckDBInstance } = require('@duckdb/node-api');

async function main() {
  const settings = { threads: '1', autoinstall_known_extensions: 'false' };
  const connection = await (await DuckDBInstance.create(':memory:', settings)).connect();
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const start = performance.now();
    const reader = await connection.runAndReadAll(JSON.parse(line).sql);
    const seconds = (performance.now() - start) / 1000;
    const plain = (_, value) => (typeof value === 'bigint' ? Number(value) : value);
    console.log(JSON.stringify({ rows: reader.getRows(), seconds, peak: 0, kept: 0 }, plain));
  }
}

main();
