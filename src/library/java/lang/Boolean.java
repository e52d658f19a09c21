package java.lang;

import java.io.Serializable;

public final class Boolean implements Serializable, Comparable<Boolean> {
    private final boolean value;

    public static final Boolean TRUE = new Boolean(true);
    public static final Boolean FALSE = new Boolean(false);

    public Boolean(boolean value) { this.value = value; }

    public static Boolean valueOf(boolean value) { return new Boolean(value); }
    public static Boolean valueOf(String text) { return new Boolean(parseBoolean(text)); }
    public static boolean parseBoolean(String text) { return "true".equalsIgnoreCase(text); }
    public boolean booleanValue() { return value; }
    public boolean equals(Object other) { return other instanceof Boolean && value == ((Boolean) other).value; }
    public int hashCode() { return hashCode(value); }
    public static int hashCode(boolean value) { return value ? 1231 : 1237; }
    public String toString() { return String.valueOf(value); }
    public static String toString(boolean value) { return String.valueOf(value); }
    public int compareTo(Boolean other) { return compare(value, other.value); }
    public static int compare(boolean a, boolean b) { return a == b ? 0 : a ? 1 : -1; }
    public static boolean logicalAnd(boolean a, boolean b) { return a && b; }
    public static boolean logicalOr(boolean a, boolean b) { return a || b; }
    public static boolean logicalXor(boolean a, boolean b) { return a ^ b; }
}
