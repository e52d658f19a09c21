import java.util.*;
import java.util.function.*;
import java.util.stream.*;

/** Every method with a contract takes nothing and gives true, on a JVM too. */
public class Closed {
    static final int WIDTH = 3 * 4;
    static final String GREETING = "he" + "llo" + WIDTH;
    static final int[] PRIMES = {2, 3, 5, 7};
    static final int[] SQUARES = new int[4];
    static final Map<String, Integer> RANKS = new HashMap<>();
    static final List<String> NAMES = List.of("a", "b");
    private static int effectivelyFinal = 9;

    static {
        for (int i = 0; i < SQUARES.length; i++) SQUARES[i] = i * i;
        RANKS.put("ace", 1);
    }

    enum Op {
        PLUS("+") {
            int apply(int a, int b) { return a + b; }
        },
        TIMES("*") {
            int apply(int a, int b) { return a * b; }
        };

        private final String symbol;

        Op(String symbol) { this.symbol = symbol; }

        abstract int apply(int a, int b);
    }

    sealed interface Shape permits Circle, Square {}

    record Circle(int radius) implements Shape {
        Circle {
            if (radius < 0) radius = 0;
        }
    }

    record Square(int side) implements Shape {}

    interface Greeter {
        default int greet() { return 1; }
    }

    static class Base implements Greeter {
        int seen = describe();
        int hidden = 1;

        int describe() { return 1; }
    }

    static class Derived extends Base implements Comparable<Derived> {
        int late = 5;
        int hidden = 2;

        { late++; }

        Derived() { this(0); }

        Derived(int extra) { late += extra; }

        int describe() { return late + 10; }

        public int greet() { return super.greet() + 1; }

        public int compareTo(Derived other) { return late - other.late; }
    }

    static class Outer {
        int count = 4;

        class Inner {
            int twice() { return 2 * count++; }
        }

        class Deeper extends Inner {
            int thrice() { return twice() + Outer.this.count; }
        }
    }

    static class Door implements AutoCloseable {
        final int[] log;

        Door(int[] log) { this.log = log; }

        public void close() { log[0] = log[0] * 10 + 2; }
    }

    static class Box<T> {
        T item;

        Box(T item) { this.item = item; }

        <U> Box<U> map(Function<? super T, ? extends U> f) { return new Box<>(f.apply(item)); }
    }

    static int pick(long x) { return 1; }

    static int pick(Integer x) { return 2; }

    static int pick(Object x) { return 3; }

    static int pick(int... xs) { return 4 + xs.length; }

    static <T extends Comparable<T>> T larger(T a, T b) { return a.compareTo(b) >= 0 ? a : b; }

    //@ ensures \result;
    public static boolean constantsAndTables() {
        return GREETING == "hello12" && PRIMES[3] == 7 && SQUARES[3] == 9 && RANKS.get("ace") == 1
                && NAMES.size() == 2 && effectivelyFinal == 9;
    }

    //@ ensures \result;
    public static boolean promotionAndNarrowing() {
        byte b = 127;
        b += 1;
        char c = 'a';
        c *= 1.5;
        short s = (short) 70000;
        long shifted = 1 << 33L;
        int \u0061scii = '\u0041';
        return b == -128 && c == 145 && s == 4464 && shifted == 2 && -2147483648 - 1 > 0 && ascii == 65
                && (true ? 'a' : 0) == 97 && 7 / 2 * 2.0 == 6.0 && (int) 1e20 == Integer.MAX_VALUE && -b++ == 128;
    }

    //@ ensures \result;
    public static boolean bracketedNamesAreNoCasts() {
        int a = 7, b = 2;
        Outer outer = new Outer();
        return (a) - b * 2 == 3 && 2 * (outer.count) + b == 10 && 1 - (a) - (b) - 1 == -9 && (long) -a == -7;
    }

    //@ ensures \result;
    public static boolean orderOfEvaluation() {
        int i = 0;
        int[] a = {5, 6, 7};
        a[i++] = a[i++] + i;
        i += i++ + ++i;
        return a[0] == 8 && i == 8;
    }

    //@ ensures \result;
    public static boolean boxes() {
        Integer small = 127, same = 127, big = 1000, other = 1000;
        Integer counted = 1;
        int before = counted++;
        counted += 2;
        Character letter = 'a';
        letter++;
        Object mixed = before > 0 ? (Integer) 1 : (Double) 2.0;
        return small == same && big != other && big.equals(other) && before == 1 && counted == 4
                && letter == 'b' && mixed instanceof Double;
    }

    //@ ensures \result;
    public static boolean overloads() {
        List<Integer> list = new ArrayList<>(List.of(5, 1, 0));
        list.remove(1);
        list.remove(Integer.valueOf(5));
        return pick(1) == 1 && pick((Integer) 1) == 2 && pick("") == 3 && pick() == 4 && pick(1, 2) == 6
                && list.equals(List.of(0));
    }

    //@ ensures \result;
    public static boolean concatenation() {
        String s = null;
        s += 1 + 2 + "x" + 'c' + 3 + true;
        String[] cells = {"a"};
        int i = 0;
        cells[i++] += Op.PLUS;
        return s.equals("null3xc3true") && cells[0].equals("aPLUS") && i == 1;
    }

    //@ ensures \result;
    public static boolean initialisationOrder() {
        Derived d = new Derived();
        Base b = d;
        return d.seen == 10 && d.late == 6 && b.hidden == 1 && d.hidden == 2 && b.greet() == 2;
    }

    //@ ensures \result;
    public static boolean bridges() {
        Comparable raw = new Derived();
        try {
            return raw.compareTo("text") == 99;
        } catch (ClassCastException e) {
            return larger(new Derived(1), new Derived(2)).late == 8 && larger("a", "b").equals("b");
        }
    }

    //@ ensures \result;
    public static boolean innerClasses() {
        Outer outer = new Outer();
        return outer.new Inner().twice() == 8 && outer.new Deeper().thrice() == 16;
    }

    //@ ensures \result;
    public static boolean localAndAnonymousClasses() {
        int base = 3;
        class Adder {
            int add(int x) { return x <= 0 ? base : new Adder().add(x - 1) + 1; }
        }
        Adder doubled = new Adder() {
            int factor = 2;

            int add(int x) { return factor * super.add(x) + base; }
        };
        IntSupplier later = () -> new Adder().add(1);
        return doubled.add(2) == 13 && later.getAsInt() == 4;
    }

    //@ ensures \result;
    public static boolean enums() {
        int sum = 0;
        for (Op op : Op.values()) sum += op.apply(3, 4) + op.ordinal();
        return sum == 20 && Op.valueOf("TIMES").symbol.equals("*") && Op.PLUS.compareTo(Op.TIMES) < 0;
    }

    //@ ensures \result;
    public static boolean records() {
        Shape shape = new Circle(-2);
        if (!(shape instanceof Circle circle)) return false;
        return circle.radius() == 0 && circle.equals(new Circle(0)) && !shape.equals(new Square(0))
                && circle.toString().equals("Circle[radius=0]");
    }

    //@ ensures \result;
    public static boolean switches() {
        int trail = 0;
        for (int i = 0; i < 4; i++) {
            switch (i) {
                case 0: continue;
                default: trail += 100;
                case 1: trail += 1; break;
                case WIDTH - 10: trail += 10;
            }
        }
        var size = switch ("b") {
            case "a", "c" -> 1;
            case "b" -> { yield 2L; }
            default -> throw new IllegalStateException();
        };
        return trail == 112 && size << 32 != 2;
    }

    //@ ensures \result;
    public static boolean labels() {
        int found = 0;
        int[][] grid = new int[3][2];
        grid[1][1] = 1;
        rows:
        for (int[] row : grid) {
            for (int cell : row) {
                if (cell == 1) break rows;
                if (found++ == 0) continue rows;
            }
        }
        do found *= 2; while (found < 3);
        return found == 4;
    }

    static int overridden(int[] log) {
        try (Door door = new Door(log)) {
            log[0] = 1;
            return 1 / log[1];
        } catch (IllegalStateException | ArithmeticException e) {
            log[0] = log[0] * 10 + 3;
            return log[0];
        } finally {
            log[0] = log[0] * 10 + 4;
        }
    }

    //@ ensures \result;
    public static boolean resourcesAndFinally() {
        int[] log = new int[2];
        return overridden(log) == 123 && log[0] == 1234;
    }

    //@ ensures \result;
    public static boolean lambdas() {
        int offset = 2;
        Function<Integer, Function<Integer, Integer>> add = a -> b -> a + b + offset;
        Supplier<List<String>> fresh = ArrayList::new;
        List<String> words = fresh.get();
        Stream.of("ccc", "a", "bb").forEach(words::add);
        words.sort(Comparator.comparing(String::length).reversed());
        int letters = words.stream().map(w -> w.length()).filter(n -> n > 1).reduce(0, Integer::sum);
        return add.apply(1).apply(3) == 6 && words.get(1).equals("bb") && letters == 5
                && new Box<>("xy").map(s -> s.length()).item == 2;
    }

    //@ ensures \result;
    public static boolean classesAndArrays() {
        int[] original = {1, 2};
        int[] copy = original.clone();
        copy[0] = 9;
        Object[] strings = new String[1];
        try {
            strings[0] = 1;
            return false;
        } catch (ArrayStoreException e) {
            Base base = new Derived();
            return original[0] == 1 && base.getClass() == Derived.class && base.getClass() != new Base().getClass()
                    && base.getClass().getSimpleName().equals("Derived") && !(strings instanceof Integer[])
                    && Greeter.class.isInstance(base) && !String.class.isInstance(base) && Base.class.cast(base) == base;
        }
    }

    public static void main(String[] arguments) throws Exception {
        for (java.lang.reflect.Method method : Closed.class.getMethods()) {
            if (method.getReturnType() == boolean.class && method.getParameterCount() == 0) {
                System.out.println(method.getName() + " " + method.invoke(null));
            }
        }
    }
}
