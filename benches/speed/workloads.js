// Each workload as a Plantroom project. The .lua and .c files of the same name do the same sums in the same order.

const range = (length) => Array.from({ length }, (_, index) => index + 1);
const each = (count, line) => range(count).map(line).join("\n");

/** PI controllers with anti-windup, each with a model of its room. */
export const zones = (count = 100) => ({
  "plantroom.toml": 'format = 1\nprograms.P.source = "site.upg"\n',
  "zone.upg": `APPLICATION Zone
    INPUTS Outdoor; Setpoint;
    OUTPUTS Room; Valve;
    ROUTINE Control
    VAR Error; Integral; Sum;
    BEGIN
      Error := Setpoint - Room;
      Sum := 8 * Error + Integral;
      IF Sum > 100 THEN Valve <- 100;
      ELSIF Sum < 0 THEN Valve <- 0;
      ELSE Integral := Integral + Error * 0.02; Valve <- Sum;
      ENDIF;
      Room <- Room + (Valve * 0.4 - (Room - Outdoor)) * 0.001;
    END;
  END APPLICATION;`,
  "site.upg": `APPLICATION Site
    OUTPUTS Result;
    SUBAPPLICATIONS ${each(count, (n) => `Z${n} : Zone;`)}
    ROUTINE Run
    VAR Outdoor; Total;
    BEGIN
      Outdoor := Outdoor + 0.001;
      IF Outdoor > 25 THEN Outdoor := -15; ENDIF;
      Total := 0;
      ${each(count, (n) => `Z${n}.Outdoor <- Outdoor; Z${n}.Setpoint <- ${18 + (n % 5)}; CALL(Z${n}); Total := Total + Z${n}.Room;`)}
      Result <- Result + Total;
    END;
  END APPLICATION;`,
});

/** Twenty pumps in the order of their running time, staged by a minute's mean of the load. */
export const groups = () => ({
  "plantroom.toml": 'format = 1\nprograms.P.source = "pumps.upg"\n',
  "pumps.upg": `APPLICATION Pumps
    OUTPUTS Result; ${each(20, (n) => `Run${n}; Seconds${n};`)}
    CHANNELS Needed;
    COLLECTION Station IS
      TYPEDEF OUTPUTS Run; Seconds; END;
      ${each(20, (n) => `INSTANCE Pump${n} IS Run = Run${n}; Seconds = Seconds${n}; END;`)}
    END;
    GROUP ByUse OF COLLECTION Station SELECT ALL SORT BY FLOOR(Seconds / 600)
      ITERATOR Stage
      BEGIN
        Run := Index <= Needed;
        Seconds := Seconds + Run;
      END;
    END;
    ROUTINE Main
    VAR Load;
    BUFFER Minute[60];
    BEGIN
      Load := Load + 0.37;
      IF Load > 1900 THEN Load := 0; ENDIF;
      Minute.INSERTLAST(Load);
      Needed <- Minute.MEAN / 100;
      CALL(ByUse.Stage);
      Result <- Result + ByUse.Run.SUM + ByUse.Seconds.MAX + Minute.MAX;
    END;
  END APPLICATION;`,
});

/** Twenty heated rooms with a thermostat and a frost guard each, scanned ten times a second. */
export const openbas = () => ({
  "plantroom.toml": 'format = 1\nprograms.P.source = "script_1.txt"\n',
  "script_1.txt": `DEFINE RES_FLT_23 Result
    RES_FLT_21 += 0.0001
    IF RES_FLT_21 > 25 THEN RES_FLT_21 = -15
    ${each(
      20,
      (n) => `BO_${n} = HYSTERESIS ${18 + (n % 5)} ${19 + (n % 5)} RES_FLT_${n} INVERT
        IF RES_FLT_${n} < 5 AND RES_FLT_21 < 0 THEN RES_BIT_${n} = ON ELSE RES_BIT_${n} = OFF
        RES_FLT_22 = - RES_FLT_21 RES_FLT_${n}
        IF BO_${n} IS ON OR RES_BIT_${n} IS ON THEN RES_FLT_22 += 40
        RES_FLT_22 *= 0.0001
        RES_FLT_${n} += RES_FLT_22
        Result += RES_FLT_${n}`,
    )}\n`,
});

/** Twenty room units on a Modbus line, read every five seconds, each with a valve, an alarm and a calendar. */
export const devices = () => ({
  "plantroom.toml": `format = 1
    programs.P.source = "site.upg"
    programs.P.on_bad_input = "hold"
    buses.field.baud = 19200
    ${each(
      20,
      (n) => `devices.Unit${n}.bus = "field"
        devices.Unit${n}.unit = ${n}
        devices.Unit${n}.interval = "5s"
        devices.Unit${n}.registers.Air = { table = "input", address = 0, type = "int16", scale = 0.1 }
        devices.Unit${n}.registers.Valve = { address = 0, access = "write" }
        wires."P.Z${n}.Air" = "Unit${n}.Air"
        wires."Unit${n}.Valve" = "P.Z${n}.Valve"
        alarms."P.Z${n}.Air.Hot" = { condition = "over", limit = 30, on_delay = "5m" }
        calendars."P.Z${n}.Occupied".week = [{ days = "Mon-Fri", from = "07:${n + 10}", to = "17:00" }]`,
    )}\n`,
  "zone.upg": `APPLICATION Zone
    INPUTS Air ALARMS Hot;
    OUTPUTS Valve;
    CALENDARS Occupied;
    ROUTINE Control
    BEGIN
      Valve <- ROUND(3 * (17 + 4 * Occupied - Air));
      IF Air.Hot THEN Valve <- 0; ENDIF;
    END;
  END APPLICATION;`,
  "site.upg": `APPLICATION Site
    OUTPUTS Result;
    SUBAPPLICATIONS ${each(20, (n) => `Z${n} : Zone;`)}
    ROUTINE Run
    BEGIN
      ${each(20, (n) => `CALL(Z${n}); Result <- Result + Z${n}.Valve;`)}
    END;
  END APPLICATION;`,
});
