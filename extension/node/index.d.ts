/** A connection that can load SQLite extensions, such as a `Database` of better-sqlite3. */
export interface ExtensibleDatabase {
  loadExtension(path: string): unknown;
}

/** Adds simfil's functions to the connection. */
export function load(db: ExtensibleDatabase): void;

/** The absolute path of the extension, for any program that loads SQLite extensions. */
export function getLoadablePath(): string;
