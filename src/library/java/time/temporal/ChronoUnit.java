package java.time.temporal;

import java.time.LocalDate;
import stryker.Model;

public enum ChronoUnit {
    NANOS, MICROS, MILLIS, SECONDS, MINUTES, HOURS, HALF_DAYS, DAYS, WEEKS, MONTHS, YEARS, DECADES, CENTURIES,
    MILLENNIA, ERAS, FOREVER;

    public long between(LocalDate start, LocalDate end) {
        long days = end.toEpochDay() - start.toEpochDay();
        if (this == DAYS) return days;
        if (this == WEEKS) return days / 7;
        throw Model.unsupported("`ChronoUnit.between` in a unit other than days or weeks");
    }

    public String toString() { return stryker.Text.unknown(); }
}
