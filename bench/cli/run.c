#include "bench/base/json.h"
#include "bench/campaign/campaign.h"
#include "bench/cli/output.h"
#include "bench/cli/run/provenance.h"
#include "bench/cli/run/steps.h"
#include "bench/machine/doctor.h"
#include "bench/render/overview.h"
#include "bench/render/scoreboard.h"
#include "bench/render/show.h"

#include <math.h>
#include <string.h>

struct job {
    const struct invocation *invocation;
    struct planning planning;
    struct runner runner;
    struct race race;
    struct destination destination;
    struct results results;
    enum opening opening;
};

static bool open_job(struct job *job, struct error *error)
{
    struct planning *planning = &job->planning;
    return planning_load(planning, job->invocation, error) &&
           runner_start(&job->runner, &planning->topology, error) &&
           planning_build(planning, error) && planning_can_measure(planning, error) &&
           race_open(&job->race, &planning->plan, &planning->topology, error) &&
           opening_claim(&job->destination, job->invocation, error) &&
           opening_prepare(&job->results, &job->opening, &job->destination, planning,
                           job->invocation, error);
}

static bool begin(struct job *job, struct error *error)
{
    const struct topology *topology = &job->planning.topology;
    const struct result_run *run = &job->results.runs[0];
    provenance_warn_of(run->run, doctor_examine(topology));
    if (!runner_calibrate(&job->runner, error))
        return false;
    if (!option_value(job->invocation, OPTION_QUIET)) {
        struct text plan = {0};
        planning_describe(&job->planning, &plan);
        output_note("Measuring %s.", text_string(&plan));
        text_free(&plan);
    }
    if (job->opening == OPENING_RESUMED)
        return true;
    provenance_add_calibration(run->run, job->runner.steps_per_ns, topology->kind_count);
    return journal_begin(&job->destination.journal, run, error);
}

static void print_tables(const struct job *job)
{
    struct table_style style = output_style(job->invocation);
    struct text text = {0};
    show_tables(&job->results, option_value(job->invocation, OPTION_DETAILS) != NULL, &style,
                &text);
    if (!job->planning.plan.expect_failure) {
        struct scoreboard board = scoreboard_of(&job->results, metric_throughput);
        struct overview overview = overview_of(&job->results, board.cases, &board.locks);
        overview_render(&overview, &style, &text);
        scoreboard_render_brief(&board, &style, &text);
        overview_free(&overview);
        scoreboard_free(&board);
    }
    output_text(&text);
}

static int present(const struct job *job)
{
    const struct invocation *invocation = job->invocation;
    const char *output = option_value(invocation, OPTION_OUTPUT);
    if (format_is(invocation, "json") || (output && strcmp(output, "-") == 0))
        print_results_json(&job->results);
    else
        print_tables(job);
    if (job->destination.is_file && !option_value(invocation, OPTION_QUIET))
        output_note("The results are in %s.", job->destination.path);
    return closing_passed(&job->results, job->planning.plan.expect_failure) ? EXIT_FINE
                                                                            : EXIT_FOUND_FAULT;
}

static int fail_resumably(const struct job *job, struct error *error)
{
    if (job->race.is_misused && job->destination.is_file)
        error_set(error, "%s; the trials so far are in %s, which --force replaces", error->message,
                  job->destination.path);
    else if (job->destination.journal.path)
        error_set(error,
                  "%s; the finished trials are in %s, and the same command with --resume "
                  "goes on from there",
                  error->message, job->destination.journal.path);
    return EXIT_BAD_INPUT;
}

static bool has_trials(const struct results *results)
{
    for (size_t i = 0; i < results->case_count; i++)
        if (results->cases[i].trial_count > 0)
            return true;
    return false;
}

static int measure(struct job *job, struct error *error)
{
    const struct topology *topology = &job->planning.topology;
    json_t *run = job->results.runs[0].run;
    struct campaign campaign = {
        .plan = &job->planning.plan,
        .runner = &job->runner,
        .race = &job->race,
        .journal = &job->destination.journal,
        .results = &job->results,
        .seed = (uint64_t)json_to_number(json_object_get(run, "seed")),
        .obtain = trials_obtain,
    };
    bool quiet = option_value(job->invocation, OPTION_QUIET) != NULL;
    if (!vetting_check_plugins(&campaign, quiet, error))
        return fail_resumably(job, error);
    struct interference before = interference_read(topology);
    struct announcer announcer = announcer_of(&campaign, quiet);
    campaign.listener = &announcer.listener;
    trials_catch_signals();
    bool ran_to_the_end = campaign_run(&campaign, error);
    announcer_finish(&announcer);
    runner_stop(&job->runner);
    json_set_number(run, "elapsed_seconds", round((double)campaign.spent_ns / 1e6) / 1e3);
    provenance_warn_of(run, doctor_examine_since(topology, &before));
    closing_review(&campaign, ran_to_the_end);

    if (job->race.is_misused && !has_trials(&job->results)) {
        journal_close(&job->destination.journal, true);
        return EXIT_BAD_INPUT;
    }
    struct error later; /* the first error is the one to report */
    bool failed = !ran_to_the_end && !campaign.signal;
    if (!destination_write(&job->destination, &job->results, failed ? &later : error) || failed)
        return fail_resumably(job, error);
    if (campaign.signal) {
        fail_resumably(job, error);
        output_note("lockscale: %s", error->message);
        return EXIT_SIGNAL + campaign.signal;
    }
    if (job->results.complete)
        journal_close(&job->destination.journal, true);
    int status = present(job);
    if (campaign.refused == 0)
        return status;
    error_set(error, "%zu of the cases could not run; the first was %s", campaign.refused,
              campaign.refusal.message);
    return fail_resumably(job, error);
}

static int execute(const struct invocation *invocation, struct error *error)
{
    struct job job = {.invocation = invocation};
    int status = EXIT_BAD_INPUT;
    if (open_job(&job, error)) {
        if (job.opening == OPENING_FINISHED)
            status = present(&job);
        else if (begin(&job, error))
            status = measure(&job, error);
    }
    runner_stop(&job.runner);
    race_close(&job.race);
    destination_release(&job.destination);
    results_free(&job.results);
    planning_free(&job.planning);
    return status;
}

const struct command run_command = {
    .name = "run",
    .operands = "[options] [SUITE|-- PROGRAM]",
    .max_operands = 1,
    .takes_program = true,
    .summary = "measure a suite of cases and write the results as JSON",
    .description =
        "Measures a suite, which is one of `lockscale list suites` or a JSON file. Without a suite "
        "it measures every combination of --workload, --design and --lock, or the suite quick if "
        "you give none of them. With a suite, --workload and --design keep only some of its cases, "
        "and the other flags replace its settings.\nEach case is measured several times, and each "
        "time is called a trial. Every trial of a workload checks its own result, and a case that "
        "fails gets no figure. The results go to the file of -o, or to a new "
        "lockscale-DATE-TIME.json in the current folder; -o /dev/null saves nothing.\nGiven a "
        "program after --, it runs that program once for each trial. It measures the untouched "
        "program, which is called native, and the program with other locks in place of its mutexes "
        "(--lock) or its reader-writer locks (--rwlock). {threads} in an argument is replaced by "
        "each count of --threads.",
    .formats = table_formats,
    .examples =
        (const char *const[]){
            "lockscale run -o quick.json",
            "lockscale run --workload counter --design single --lock ticket,mcs --threads 1-4",
            "lockscale run --design sloppy --lock futex --set threshold=1,32,1024",
            "lockscale run --workload hash --lock two-phase:spin=2us --inside 50ns --latency",
            "lockscale run --plugin my_lock.c --workload queue --lock my-lock,futex",
            "lockscale run full -o full.json --resume",
            "lockscale run --threads 2,4 -- pigz -p {threads} --stdout big.tar", NULL},
    .writes = "JSON",
    .execute = execute,
};
