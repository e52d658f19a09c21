package java.time;

import java.io.Serializable;
import stryker.Deliberate;
import stryker.Model;
import stryker.Text;

/** Dates as days since 1970. On entry, and from the clock, they lie in the years 1 to 9999. */
public final class LocalDate implements Serializable, Comparable<LocalDate> {
    private final long epochDay;

    //@ invariant -719162 <= epochDay && epochDay <= 2932896;

    private LocalDate(long epochDay) { this.epochDay = epochDay; }

    public static LocalDate now() { return new LocalDate(Model.anyInt(-719162, 2932896)); }

    @Deliberate
    public static LocalDate ofEpochDay(long epochDay) {
        if (epochDay < -365243219162L || epochDay > 365241780471L) throw new DateTimeException(Text.unknown());
        return new LocalDate(epochDay);
    }

    @Deliberate
    public static LocalDate of(int year, int month, int day) {
        boolean leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        int days = month == 2 ? (leap ? 29 : 28) : month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
        if (year < -999999999 || year > 999999999 || month < 1 || month > 12 || day < 1 || day > days) {
            throw new DateTimeException(Text.unknown());
        }
        // Years that start in March have their leap day last.
        int years = month > 2 ? year : year - 1;
        int leapDays = Math.floorDiv(years, 4) - Math.floorDiv(years, 100) + Math.floorDiv(years, 400);
        return new LocalDate(365L * years + leapDays + (153 * ((month + 9) % 12) + 2) / 5 + day - 719469);
    }

    public long toEpochDay() { return epochDay; }
    public LocalDate plusDays(long days) { return days == 0 ? this : ofEpochDay(Math.addExact(epochDay, days)); }
    public LocalDate minusDays(long days) { return days == 0 ? this : ofEpochDay(Math.subtractExact(epochDay, days)); }
    public LocalDate plusWeeks(long weeks) { return plusDays(Math.multiplyExact(weeks, 7L)); }
    public LocalDate minusWeeks(long weeks) { return minusDays(Math.multiplyExact(weeks, 7L)); }
    public boolean isBefore(LocalDate other) { return epochDay < other.epochDay; }
    public boolean isAfter(LocalDate other) { return epochDay > other.epochDay; }
    public boolean isEqual(LocalDate other) { return epochDay == other.epochDay; }
    public boolean equals(Object other) { return other instanceof LocalDate && isEqual((LocalDate) other); }

    public int getYear() { return (int) marchYear() + (marchMonth() < 10 ? 0 : 1); }
    public int getMonthValue() { return (marchMonth() + 2) % 12 + 1; }
    public int getDayOfMonth() { return dayOfMarchYear() - (153 * marchMonth() + 2) / 5 + 1; }

    /** The year, where years start in March. The calendar repeats after 146097 days. */
    private long marchYear() {
        int day = Math.floorMod(epochDay + 719468, 146097);
        return Math.floorDiv(epochDay + 719468, 146097L) * 400 + (day - day / 1460 + day / 36524 - day / 146096) / 365;
    }

    private int dayOfMarchYear() {
        int year = Math.floorMod(marchYear(), 400);
        return Math.floorMod(epochDay + 719468, 146097) - (365 * year + year / 4 - year / 100);
    }

    private int marchMonth() { return (5 * dayOfMarchYear() + 2) / 153; }

    /** The JDK gives the difference of the years, months or days; only its sign is modelled. */
    public int compareTo(LocalDate other) {
        if (isEqual(other)) return 0;
        int distance = Model.anyInt(1, Integer.MAX_VALUE);
        return isBefore(other) ? -distance : distance;
    }

    public int hashCode() {
        Model.inexact("the hash code of a date");
        return Long.hashCode(epochDay);
    }
}
