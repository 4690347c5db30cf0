/* Threads that share a fixed amount of work in SQLite, each with a database of its own in memory,
 * as the workers of a server might. They share only what SQLite itself does. It prints a checksum.
 * Usage: sqlite-sessions THREADS */
#include <pthread.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>

enum { VISITS = 16000, USERS = 500, MOST_THREADS = 1024 };

struct worker {
    pthread_t thread;
    long visits, sum;
};

static int add_up(void *argument, int columns, char **values, char **names)
{
    struct worker *worker = argument;
    (void)names;
    for (int i = 0; i < columns; i++)
        worker->sum += strtol(values[i], NULL, 10);
    return 0;
}

static void execute(struct worker *worker, sqlite3 *db, const char *sql)
{
    if (sqlite3_exec(db, sql, add_up, worker, NULL) != SQLITE_OK) {
        fprintf(stderr, "%s: %s\n", sql, sqlite3_errmsg(db));
        exit(1);
    }
}

static void *serve(void *argument)
{
    struct worker *worker = argument;
    sqlite3 *db = NULL;
    sqlite3_open(":memory:", &db); /* if this fails, so does the first statement */
    execute(worker, db, "CREATE TABLE sessions (user INTEGER PRIMARY KEY, hits INTEGER)");
    for (long visit = 0; visit < worker->visits; visit++) {
        char sql[256];
        long user = visit * 7 % USERS;
        snprintf(sql, sizeof sql,
                 "INSERT INTO sessions VALUES (%ld, 1) ON CONFLICT DO UPDATE SET hits = hits + 1;"
                 "SELECT hits FROM sessions WHERE user = %ld",
                 user, user);
        execute(worker, db, sql);
    }
    sqlite3_close(db);
    return NULL;
}

int main(int argc, char **argv)
{
    static struct worker workers[MOST_THREADS];
    long threads = argc == 2 ? strtol(argv[1], NULL, 10) : 0, sum = 0;
    if (threads < 1 || threads > MOST_THREADS) {
        fprintf(stderr, "Usage: sqlite-sessions THREADS, from 1 to %d\n", MOST_THREADS);
        return 2;
    }
    for (long i = 0; i < threads; i++) {
        workers[i].visits = VISITS / threads;
        if (pthread_create(&workers[i].thread, NULL, serve, &workers[i]) != 0) {
            fprintf(stderr, "cannot start thread %ld\n", i + 1);
            return 1;
        }
    }
    for (long i = 0; i < threads; i++) {
        pthread_join(workers[i].thread, NULL);
        sum += workers[i].sum;
    }
    printf("%ld\n", sum);
    return 0;
}
