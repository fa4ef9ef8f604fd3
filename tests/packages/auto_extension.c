/* Registers simfil for every connection, and prints the rows of one of its tables. */
#include <simfil.h>
#include <sqlite3.h>
#include <stdio.h>

int main(void) {
    sqlite3* db = NULL;
    sqlite3_stmt* rows = NULL;
    if (sqlite3_auto_extension((void (*)(void))sqlite3_simfil_init) != SQLITE_OK ||
        sqlite3_open(":memory:", &db) != SQLITE_OK ||
        sqlite3_prepare_v2(db, "SELECT value FROM simfil_each('[1, 2, 3]', '*{_ > 1}')", -1, &rows,
                           NULL) != SQLITE_OK) {
        fprintf(stderr, "%s\n", sqlite3_errmsg(db));
        return 1;
    }
    while (sqlite3_step(rows) == SQLITE_ROW) printf("%d\n", sqlite3_column_int(rows, 0));
    return sqlite3_finalize(rows) != SQLITE_OK || sqlite3_close(db) != SQLITE_OK;
}
