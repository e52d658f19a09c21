package java.util;

public final class OptionalInt {
    private final Integer value;

    private OptionalInt(Integer value) { this.value = value; }

    public static OptionalInt empty() { return new OptionalInt(null); }
    public static OptionalInt of(int value) { return new OptionalInt(value); }
    public boolean isPresent() { return value != null; }
    public boolean isEmpty() { return value == null; }
    public int getAsInt() { return Optional.ofNullable(value).get(); }
    public int orElseThrow() { return Optional.ofNullable(value).orElseThrow(); }
    public int orElse(int otherwise) { return value != null ? value.intValue() : otherwise; }
    public boolean equals(Object other) { return other instanceof OptionalInt && Objects.equals(value, ((OptionalInt) other).value); }
    public int hashCode() { return orElse(0); }
    public String toString() { return value == null ? "OptionalInt.empty" : "OptionalInt[" + value + "]"; }
}
