#include <math.h>
#include <stdio.h>
#include <stdlib.h>

struct pump { double number, run, seconds, key; };

int main(int argc, char **argv) {
    struct pump order[20] = {0};
    double minute[60], load = 0, result = 0;
    int size = 0, oldest = 0;
    for (int n = 0; n < 20; n++) order[n].number = n;
    for (long seconds = argc > 1 ? atol(argv[1]) : 0; seconds > 0; seconds--) {
        double sum = 0, peak = 0, running = 0, longest = 0;
        load += 0.37;
        if (load > 1900) load = 0;
        minute[(oldest + size) % 60] = load;
        if (size < 60) size++; else oldest = (oldest + 1) % 60;
        for (int n = oldest; n < oldest + size; n++) {
            sum += minute[n % 60];
            if (minute[n % 60] > peak) peak = minute[n % 60];
        }
        double needed = sum / size / 100;
        for (int n = 0; n < 20; n++) {
            struct pump pump = order[n];
            int place = n;
            pump.key = floor(pump.seconds / 600) * 100 + pump.number;
            for (; place > 0 && order[place - 1].key > pump.key; place--) order[place] = order[place - 1];
            order[place] = pump;
        }
        for (int n = 0; n < 20; n++) {
            order[n].run = n + 1 <= needed;
            order[n].seconds += order[n].run;
            running += order[n].run;
            if (order[n].seconds > longest) longest = order[n].seconds;
        }
        result = result + running + longest + peak;
    }
    printf("%.17g\n", result);
}
