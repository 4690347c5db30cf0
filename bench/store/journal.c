#include "bench/store/journal.h"

#include "bench/base/file.h"
#include "bench/base/names.h"
#include "bench/machine/clock.h"
#include "bench/store/fields.h"
#include "bench/store/trial_json.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define JOURNAL_FORMAT "lockscale-journal"
#define JOURNAL_VERSION 1
/* The journal is synced this often, so a power cut loses at most this much time. A killed process
 * loses nothing that it wrote. */
#define SYNC_INTERVAL_NS (5 * NS_PER_SECOND)

/* The owner before us may have removed the file between our open and our lock. */
static bool is_still_linked(int descriptor)
{
    struct stat status;
    return fstat(descriptor, &status) != 0 || status.st_nlink > 0;
}

bool journal_open(struct journal *journal, const char *result_path, struct error *error)
{
    char *resolved = realpath(result_path, NULL); /* one journal for all names of a file */
    char *path = text_format("%s" JOURNAL_SUFFIX, resolved ? resolved : result_path);
    free(resolved);
    for (;;) {
        int descriptor = open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
        if (descriptor < 0) {
            error_set(error, "cannot write %s: %s", result_path, strerror(errno));
            break;
        }
        /* Some cluster file systems have no locks. The run goes ahead there without one. */
        if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            error_set(error, "another run is writing %s", result_path);
            close(descriptor);
            break;
        }
        if (is_still_linked(descriptor)) {
            *journal = (struct journal){.path = path, .descriptor = descriptor};
            return true;
        }
        close(descriptor);
    }
    free(path);
    return false;
}

void journal_close(struct journal *journal, bool remove)
{
    if (!journal->path)
        return;
    if (remove || lseek(journal->descriptor, 0, SEEK_END) == 0)
        unlink(journal->path);
    else
        fdatasync(journal->descriptor);
    close(journal->descriptor);
    free(journal->path);
    *journal = (struct journal){0};
}

struct reader {
    FILE *stream;
    char *line;
    size_t capacity, number;
    off_t length; /* of the lines given out */
};

static bool reader_open(struct reader *reader, const struct journal *journal, struct error *error)
{
    *reader = (struct reader){.stream = fopen(journal->path, "re")};
    return reader->stream || FAIL(error, "cannot read %s: %s", journal->path, strerror(errno));
}

static void reader_close(struct reader *reader)
{
    fclose(reader->stream);
    free(reader->line);
}

/* Sets `*entry` to NULL at the end. A last line that is not whole JSON was cut short by a crash,
 * and counts as the end. */
static bool reader_next(struct reader *reader, json_t **entry, struct error *error)
{
    *entry = NULL;
    reader->number++;
    ssize_t length = getline(&reader->line, &reader->capacity, reader->stream);
    if (length < 0)
        return feof(reader->stream) || FAIL(error, "%s", strerror(errno));
    if (reader->line[length - 1] == '\n')
        *entry = json_loadb(reader->line, (size_t)length, 0, NULL);
    if (!*entry)
        return getc(reader->stream) == EOF || FAIL(error, "this line is damaged; delete it");
    reader->length += length;
    return true;
}

bool journal_read_heading(const struct journal *journal, json_t **heading, struct error *error)
{
    struct reader reader;
    *heading = NULL;
    if (!reader_open(&reader, journal, error))
        return false;
    bool valid = reader_next(&reader, heading, error);
    reader_close(&reader);
    const char *format = json_string_value(field(*heading, "format"));
    if (valid && (!*heading || (format && strcmp(format, JOURNAL_FORMAT) == 0 &&
                                json_to_number(field(*heading, "version")) == JOURNAL_VERSION)))
        return true;
    json_decref(*heading);
    *heading = NULL;
    return FAIL(error, "%s is not a journal of version %d; --force starts afresh", journal->path,
                JOURNAL_VERSION);
}

static bool outcome_from_json(const json_t *entry, struct outcome *outcome, struct latency *latency,
                              struct error *error)
{
    if (field(entry, "trial"))
        return trial_from_json(field(entry, "trial"), &outcome->trial, error);
    if (field(entry, "event_trial")) {
        outcome->kind = TRIAL_EVENTS;
        return trial_from_json(field(entry, "event_trial"), &outcome->trial, error);
    }
    if (field(entry, "latency")) {
        *latency = (struct latency){0};
        outcome->latency = latency;
        return latency_from_json(field(entry, "latency"), latency, error);
    }
    char *name = NULL, *reason = NULL;
    size_t status = STATUS_OK;
    bool valid = field_text(entry, "status", REQUIRED, &name, error) &&
                 field_text(entry, "reason", REQUIRED, &reason, error) &&
                 name_choose(name, status_names, "status", &status, error) &&
                 (status != STATUS_OK || FAIL(error, "\"trial\" is missing"));
    outcome->status = (enum status)status;
    error_set(&outcome->reason, "%s", reason ? reason : "");
    free(name);
    free(reason);
    return valid;
}

static bool replay_entry(const json_t *entry, struct results *results, struct error *error)
{
    struct outcome outcome = {0};
    struct latency latency;
    unsigned number = 0;
    bool valid = field_whole(entry, "case", REQUIRED, 0, UINT32_MAX, &number, error) &&
                 (number < results->case_count || FAIL(error, "there is no case %u", number)) &&
                 outcome_from_json(entry, &outcome, &latency, error);
    if (valid && results->cases[number].status == STATUS_OK)
        record_outcome(&results->cases[number], &outcome);
    trial_free(&outcome.trial);
    return valid;
}

static bool cut_to_length(struct journal *journal, struct error *error)
{
    return ftruncate(journal->descriptor, journal->length) == 0 ||
           FAIL(error, "cannot write %s: %s", journal->path, strerror(errno));
}

bool journal_replay(struct journal *journal, struct results *results, size_t *trials,
                    struct error *error)
{
    struct reader reader;
    if (!reader_open(&reader, journal, error))
        return false;
    bool valid = true;
    for (json_t *entry; valid && (valid = reader_next(&reader, &entry, error)) && entry;) {
        double spent_ms = json_to_number(field(entry, "spent_ms"));
        if (spent_ms >= 0 && spent_ms < 1e12)
            journal->spent_ns = (uint64_t)spent_ms * NS_PER_MS;
        bool is_trial = reader.number > 1 && (json_object_size(entry) != 1 || isnan(spent_ms));
        valid = !is_trial || replay_entry(entry, results, error);
        *trials += is_trial;
        json_decref(entry);
    }
    journal->length = reader.length;
    reader_close(&reader);
    return valid ? cut_to_length(journal, error)
                 : FAIL_IN(error, "%s:%zu", journal->path, reader.number);
}

/* Takes over `entry`. */
static bool write_line(struct journal *journal, json_t *entry, struct error *error)
{
    struct text line = {0};
    json_append_line(&line, entry);
    json_decref(entry);
    text_append(&line, "\n");
    bool written = file_write_all(journal->descriptor, line.data, line.length) ||
                   FAIL(error, "cannot write %s: %s", journal->path, strerror(errno));
    if (written)
        journal->length += (off_t)line.length;
    text_free(&line);
    if (clock_now_ns() - journal->synced_ns > SYNC_INTERVAL_NS) {
        fdatasync(journal->descriptor);
        journal->synced_ns = clock_now_ns();
    }
    return written;
}

bool journal_begin(struct journal *journal, const struct result_run *run, struct error *error)
{
    if (!journal->path)
        return true;
    journal->length = 0;
    journal->synced_ns = clock_now_ns();
    return cut_to_length(journal, error) &&
           write_line(journal,
                      json_pack("{sssisOsO}", "format", JOURNAL_FORMAT, "version", JOURNAL_VERSION,
                                "machine", run->machine, "run", run->run),
                      error);
}

/* Takes over `entry`. */
static bool write_timed_line(struct journal *journal, json_t *entry, uint64_t spent_ns,
                             struct error *error)
{
    journal->spent_ns = spent_ns;
    json_set_number(entry, "spent_ms", ceil((double)spent_ns / 1e6));
    return write_line(journal, entry, error);
}

bool journal_note_time(struct journal *journal, uint64_t spent_ns, struct error *error)
{
    return !journal->path || write_timed_line(journal, json_object(), spent_ns, error);
}

bool journal_append(struct journal *journal, size_t case_number, const struct outcome *outcome,
                    uint64_t spent_ns, struct error *error)
{
    if (!journal->path)
        return true;
    json_t *entry = json_object();
    json_set_number(entry, "case", (double)case_number);
    if (outcome->status != STATUS_OK) {
        json_set_text(entry, "status", status_names[outcome->status]);
        json_set_text(entry, "reason", outcome->reason.message);
    } else if (outcome->latency) {
        json_object_set_new(entry, "latency", latency_to_json(outcome->latency));
    } else {
        json_object_set_new(entry, outcome->kind == TRIAL_EVENTS ? "event_trial" : "trial",
                            trial_to_json(&outcome->trial));
    }
    return write_timed_line(journal, entry, spent_ns, error);
}
