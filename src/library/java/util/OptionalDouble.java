package java.util;

public final class OptionalDouble {
    private final Double value;

    private OptionalDouble(Double value) { this.value = value; }

    public static OptionalDouble empty() { return new OptionalDouble(null); }
    public static OptionalDouble of(double value) { return new OptionalDouble(value); }
    public boolean isPresent() { return value != null; }
    public boolean isEmpty() { return value == null; }
    public double getAsDouble() { return Optional.ofNullable(value).get(); }
    public double orElseThrow() { return Optional.ofNullable(value).orElseThrow(); }
    public double orElse(double otherwise) { return value != null ? value.doubleValue() : otherwise; }
    public boolean equals(Object other) { return other instanceof OptionalDouble && Objects.equals(value, ((OptionalDouble) other).value); }
    public int hashCode() { return Objects.hashCode(value); }
    public String toString() { return value == null ? "OptionalDouble.empty" : "OptionalDouble[" + value + "]"; }
}
