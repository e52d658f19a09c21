package stryker;

/**
 * The text of a string, worked out only when it is read. Most text that holds a number is a message
 * that nothing reads, and decimal digits are dear to a solver.
 */
@NoEntry
public abstract class Text {
    public abstract char[] chars();

    /** A string that can be stored, joined and printed, but not read. */
    public static String unknown() {
        return new Object().toString();
    }
}
