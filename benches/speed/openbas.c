#include <stdio.h>
#include <stdlib.h>

static struct { double low, high, air; int heater, frost; } rooms[20];

int main(int argc, char **argv) {
    double outdoor = 0, result = 0;
    for (int n = 0; n < 20; n++) rooms[n].high = (rooms[n].low = 18 + (n + 1) % 5) + 1;
    for (long scans = argc > 1 ? 10 * atol(argv[1]) : 0; scans > 0; scans--) {
        outdoor += 0.0001;
        if (outdoor > 25) outdoor = -15;
        for (int n = 0; n < 20; n++) {
            if (rooms[n].air > rooms[n].high) rooms[n].heater = 0;
            else if (rooms[n].air < rooms[n].low) rooms[n].heater = 1;
            rooms[n].frost = rooms[n].air < 5 && outdoor < 0;
            double flow = outdoor - rooms[n].air;
            if (rooms[n].heater || rooms[n].frost) flow += 40;
            rooms[n].air += flow * 0.0001;
            result += rooms[n].air;
        }
    }
    printf("%.17g\n", result);
}
