#include <stdio.h>
#include <stdlib.h>

static struct { double setpoint, room, valve, integral; } zones[100];

int main(int argc, char **argv) {
    double outdoor = 0, result = 0;
    for (int n = 0; n < 100; n++) zones[n].setpoint = 18 + (n + 1) % 5;
    for (long seconds = argc > 1 ? atol(argv[1]) : 0; seconds > 0; seconds--) {
        double total = 0;
        outdoor += 0.001;
        if (outdoor > 25) outdoor = -15;
        for (int n = 0; n < 100; n++) {
            double error = zones[n].setpoint - zones[n].room;
            double sum = 8 * error + zones[n].integral;
            if (sum > 100) {
                zones[n].valve = 100;
            } else if (sum < 0) {
                zones[n].valve = 0;
            } else {
                zones[n].integral += error * 0.02;
                zones[n].valve = sum;
            }
            zones[n].room += (zones[n].valve * 0.4 - (zones[n].room - outdoor)) * 0.001;
            total += zones[n].room;
        }
        result += total;
    }
    printf("%.17g\n", result);
}
