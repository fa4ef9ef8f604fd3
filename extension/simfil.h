/* For programs that compile SQLite in and link libsimfil.a. */
#ifndef SIMFIL_H
#define SIMFIL_H

#ifdef __cplusplus
extern "C" {
#endif

struct sqlite3;
struct sqlite3_api_routines;

/*
 * Adds simfil's functions to one connection and returns SQLITE_OK. Pass NULL for `api`, or hand
 * the function to sqlite3_auto_extension. On failure `*message`, unless `message` is NULL, holds
 * a text that the caller frees with sqlite3_free.
 */
int sqlite3_simfil_init(struct sqlite3* db, char** message, const struct sqlite3_api_routines* api);

#ifdef __cplusplus
}
#endif

#endif
