/* Simulated annealing for the cycle time of a straight robotic line.
 *
 *   cc -O2 -o sa sa.c -lm
 *   ./sa INSTANCE SEED SECONDS EVALUATIONS HEAT
 *
 * INSTANCE is in the tagged format. A limit of 0 is none. HEAT is the first temperature, as a share
 * of a station's mean time. It prints each better line as one JSON object.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_TASKS = 1000, MOST_STATIONS = 100, MOST_ROBOTS = 100, MOST_ARCS = 10000 };

static int tasks, stations, robots = 1, arcs;
static int before[MOST_ARCS], after[MOST_ARCS], station_of[MOST_TASKS];
static double times[MOST_TASKS][MOST_ROBOTS], load[MOST_STATIONS][MOST_ROBOTS];

static void require(int holds, const char *message) {
    if (holds) return;
    fprintf(stderr, "%s\n", message);
    exit(1);
}

static void read_times(FILE *file) {
    require(tasks <= MOST_TASKS && robots <= MOST_ROBOTS, "too many tasks or robots");
    for (int task = 0, number; task < tasks; task++) {
        require(fscanf(file, "%d", &number) == 1, "a task is missing");
        for (int robot = 0; robot < robots; robot++) {
            double *time = &times[task][robot];
            require(fscanf(file, "%lf", time) == 1 && isfinite(*time), "a time is missing");
        }
    }
}

static void read_instance(const char *path) {
    char line[256];
    FILE *file = fopen(path, "r");
    require(file != NULL, "cannot open the instance");
    while (fgets(line, sizeof line, file)) {
        int *count = strstr(line, "<number of tasks>")      ? &tasks
                     : strstr(line, "<number of stations>") ? &stations
                     : strstr(line, "<type of the robots>") ? &robots
                                                            : NULL;
        if (count) require(fscanf(file, "%d", count) == 1, "a number is missing");
        if (strstr(line, "<task times>")) read_times(file);
        if (strstr(line, "<precedence relations>"))
            while (fscanf(file, "%d,%d", &before[arcs], &after[arcs]) == 2) {
                before[arcs]--, after[arcs]--;
                require(++arcs < MOST_ARCS, "too many arcs");
            }
    }
    fclose(file);
    require(tasks > 0 && stations > 0 && stations <= MOST_STATIONS, "it needs 1 to 100 stations");
}

static int fastest_robot(int station) {
    int fastest = 0;
    for (int robot = 1; robot < robots; robot++)
        if (load[station][robot] < load[station][fastest]) fastest = robot;
    return fastest;
}

/* The search follows a smooth stand-in for the cycle time, which sees every busy station. */
static double measure(double *cycle_time) {
    double powers = 0;
    *cycle_time = 0;
    for (int station = 0; station < stations; station++) {
        double time = load[station][fastest_robot(station)];
        powers += pow(time, 4);
        *cycle_time = fmax(*cycle_time, time);
    }
    return pow(powers / stations, 0.25);
}

static void move(int task, int station) {
    for (int robot = 0; robot < robots; robot++) {
        load[station_of[task]][robot] -= times[task][robot];
        load[station][robot] += times[task][robot];
    }
    station_of[task] = station;
}

/* Any station between the task's predecessors and its successors. */
static int random_station(int task) {
    int first = 0, last = stations - 1;
    for (int arc = 0; arc < arcs; arc++) {
        if (after[arc] == task && station_of[before[arc]] > first) first = station_of[before[arc]];
        if (before[arc] == task && station_of[after[arc]] < last) last = station_of[after[arc]];
    }
    return first + lrand48() % (last - first + 1);
}

/* Tasks and robots go by their numbers from 1, and a station's tasks must be in a workable order. */
static void print_line(long evaluations, long accepted) {
    int waits_for[MOST_TASKS] = {0};
    for (int arc = 0; arc < arcs; arc++) waits_for[after[arc]]++;
    printf("{\"evaluations\": %ld, \"counters\": {\"accepted\": %ld}, \"stations\": [", evaluations,
           accepted);
    for (int station = 0; station < stations; station++) {
        printf("%s{\"robot\": %d, \"tasks\": [", station ? ", " : "", fastest_robot(station) + 1);
        for (int task = 0, listed = 0; task < tasks; task++) {
            if (station_of[task] != station || waits_for[task] != 0) continue;
            printf("%s%d", listed++ ? ", " : "", task + 1);
            waits_for[task] = -1;
            for (int arc = 0; arc < arcs; arc++) waits_for[after[arc]] -= before[arc] == task;
            task = -1; /* an earlier task may have waited for this one */
        }
        printf("]}");
    }
    printf("]}\n");
    fflush(stdout);
}

int main(int count, char **arguments) {
    require(count == 6, "usage: sa INSTANCE SEED SECONDS EVALUATIONS HEAT");
    read_instance(arguments[1]);
    srand48(atol(arguments[2]));
    double seconds = atof(arguments[3]), most = atof(arguments[4]), heat = atof(arguments[5]);
    for (int task = 0; task < tasks; task++)
        for (int robot = 0; robot < robots; robot++) load[0][robot] += times[task][robot];

    double best, cycle_time, progress = 0, current = measure(&best);
    double hottest = heat * best / stations;
    long evaluations = 0, accepted = 0;
    while (progress < 1) {
        int task = lrand48() % tasks, home = station_of[task];
        move(task, random_station(task));
        double trial = measure(&cycle_time);
        evaluations++;
        if (trial <= current - hottest * (1 - progress) * log(drand48())) {
            current = trial, accepted++;
            if (cycle_time < best) best = cycle_time, print_line(evaluations, accepted);
        } else {
            move(task, home);
        }
        if (most > 0) progress = fmax(progress, evaluations / most);
        if (seconds > 0 && evaluations % 256 == 0)
            progress = fmax(progress, clock() / (seconds * CLOCKS_PER_SEC));
    }
    printf("{\"evaluations\": %ld, \"counters\": {\"accepted\": %ld}}\n", evaluations, accepted);
    return 0;
}
