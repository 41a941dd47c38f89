/* libmodbus as a master to compare with, and as a slave that is fast enough to tell them apart.
 *
 *   libmodbus_peer master PORT SECONDS   prints transactions per second
 *   libmodbus_peer slave PORT
 *
 * PORT is a serial port's path, or a TCP port's number on loopback. */
#include <modbus/modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

static int master(modbus_t *link, double seconds) {
    uint16_t registers[10];
    long count = 0;
    if (modbus_connect(link) != 0) return 1;
    double start = now();
    for (; now() - start < seconds; count++)
        if (modbus_read_registers(link, 0, 10, registers) != 10) return 1;
    printf("%.0f\n", count / (now() - start));
    return 0;
}

static int slave(modbus_t *link, int is_tcp) {
    modbus_mapping_t *memory = modbus_mapping_new(0, 0, 32, 0);
    uint8_t request[MODBUS_MAX_ADU_LENGTH];
    int listener = is_tcp ? modbus_tcp_listen(link, 1) : modbus_connect(link);
    if (listener < 0) return 1;
    puts("ready");
    fflush(stdout);
    if (is_tcp && modbus_tcp_accept(link, &listener) < 0) return 1;
    for (int length; (length = modbus_receive(link, request)) >= 0;)
        if (length > 0) modbus_reply(link, request, length, memory);
    return 0;
}

int main(int count, char **arguments) {
    if (count < 3) return 2;
    int tcp_port = atoi(arguments[2]);
    modbus_t *link = tcp_port ? modbus_new_tcp("127.0.0.1", tcp_port)
                              : modbus_new_rtu(arguments[2], 115200, 'N', 8, 1);
    modbus_set_slave(link, 1);
    if (strcmp(arguments[1], "slave") == 0) return slave(link, tcp_port);
    return count == 4 ? master(link, atof(arguments[3])) : 2;
}
