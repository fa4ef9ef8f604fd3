/** A connection that can load SQLite extensions, such as a `Database` of better-sqlite3. */
export interface ExtensibleDatabase {
  loadExtension(path: string): unknown;
  /** Needed for the sandbox. */
  exec?(sql: string): unknown;
}

export interface LoadOptions {
  /** A statement's calls may take one second, no file can be read, and the limits are locked. */
  sandbox?: boolean;
}

/** Adds simfil's functions to the connection. */
export function load(db: ExtensibleDatabase, options?: LoadOptions): void;

/** The absolute path of the extension, for any program that loads SQLite extensions. */
export function getLoadablePath(): string;
