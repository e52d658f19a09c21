package java.util;

import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import stryker.Check;
import stryker.Model;
import stryker.Text;

public final class Arrays {
    //repeat boolean byte short char int long float double Object
    public static void fill($type[] array, $type value) {
        for (int i = 0; i < array.length; i++) array[i] = value;
    }

    public static void fill($type[] array, int from, int to, $type value) {
        Check.arrayRange(from, to, array.length);
        for (int i = 0; i < array.length; i++) {
            if (from <= i && i < to) array[i] = value;
        }
    }

    public static String toString($type[] array) {
        if (array == null) return "null";
        String text = "[";
        for (int i = 0; i < array.length; i++) text = text + (i == 0 ? "" : ", ") + array[i];
        return text + "]";
    }

    //end
    //repeat boolean byte short char int long float double
    public static $type[] copyOf($type[] array, int length) {
        $type[] copy = new $type[length];
        Model.copy(array, 0, copy, 0, Math.min(length, array.length));
        return copy;
    }

    public static $type[] copyOfRange($type[] array, int from, int to) {
        $type[] copy = new $type[rangeLength(from, to, array.length)];
        Model.copy(array, from, copy, 0, Math.min(to, array.length) - from);
        return copy;
    }

    public static boolean equals($type[] a, $type[] b) {
        if (a == null || b == null || a.length != b.length) return a == b;
        for (int i = 0; i < a.length; i++) {
            if (!same(a[i], b[i])) return false;
        }
        return true;
    }

    public static int mismatch($type[] a, $type[] b) {
        int shorter = Math.min(a.length, b.length);
        for (int i = 0; i < a.length && i < b.length; i++) {
            if (!same(a[i], b[i])) return i;
        }
        return a.length == b.length ? -1 : shorter;
    }

    public static int hashCode($type[] array) {
        if (array == null) return 0;
        int hash = 1;
        for (int i = 0; i < array.length; i++) hash = (hash << 5) - hash + $Box.hashCode(array[i]);
        return hash;
    }

    //end
    //repeat byte short char int long float double
    public static void sort($type[] array) { sort(array, 0, array.length); }

    public static void sort($type[] array, int from, int to) {
        Check.arrayRange(from, to, array.length);
        for (int i = 1; i < array.length; i++) {
            for (int j = i; j > 0; j--) {
                $type moved = array[j];
                if (i >= to || j <= from || !less(moved, array[j - 1])) break;
                array[j] = array[j - 1];
                array[j - 1] = moved;
            }
        }
    }

    public static int binarySearch($type[] array, $type key) {
        int low = 0;
        int high = array.length - 1;
        for (int covered = 0; covered < array.length && low <= high; covered = 2 * covered + 1) {
            int middle = low + high >>> 1;
            if (same(array[middle], key)) return middle;
            if (less(array[middle], key)) low = middle + 1; else high = middle - 1;
        }
        return -1 - low;
    }

    //end
    //repeat int long
    private static boolean same($type a, $type b) { return a == b; }
    private static boolean less($type a, $type b) { return a < b; }
    //end
    //repeat float double
    private static boolean same($type a, $type b) { return Model.bits(a) == Model.bits(b); }
    private static boolean less($type a, $type b) { return $Box.compare(a, b) < 0; }
    //end
    private static boolean same(boolean a, boolean b) { return a == b; }

    private static int rangeLength(int from, int to, int length) {
        if (to - from < 0) throw new IllegalArgumentException(Text.unknown());
        if (from < 0 || from > length) throw new ArrayIndexOutOfBoundsException(Text.unknown());
        return to - from;
    }

    public static <T> T[] copyOf(T[] array, int length) {
        Check.notNull(array);
        if (length < 0) throw new NegativeArraySizeException(Text.unknown());
        return copyOfRange(array, 0, length);
    }

    public static <T> T[] copyOfRange(T[] array, int from, int to) {
        T[] copy = Model.newArrayLike(array, rangeLength(from, to, array.length));
        Model.copy(array, from, copy, 0, Math.min(to, array.length) - from);
        return copy;
    }

    public static boolean equals(Object[] a, Object[] b) {
        if (a == null || b == null || a.length != b.length) return a == b;
        for (int i = 0; i < a.length; i++) {
            if (!Objects.equals(a[i], b[i])) return false;
        }
        return true;
    }

    public static int hashCode(Object[] array) {
        if (array == null) return 0;
        int hash = 1;
        for (int i = 0; i < array.length; i++) hash = (hash << 5) - hash + Objects.hashCode(array[i]);
        return hash;
    }

    public static void sort(Object[] array) { sort(array, 0, array.length, null); }
    public static void sort(Object[] array, int from, int to) { sort(array, from, to, null); }
    public static <T> void sort(T[] array, Comparator<? super T> order) { sort(array, 0, array.length, order); }

    /** Stable, like the JDK's sort, so the two agree wherever the order is consistent. */
    public static <T> void sort(T[] array, int from, int to, Comparator<? super T> order) {
        Check.arrayRange(from, to, array.length);
        for (int i = 1; i < array.length; i++) {
            for (int j = i; j > 0; j--) {
                T moved = array[j];
                if (i >= to || j <= from || Elements.compare(order, moved, array[j - 1]) >= 0) break;
                array[j] = array[j - 1];
                array[j - 1] = moved;
            }
        }
    }

    public static int binarySearch(Object[] array, Object key) { return binarySearch(array, key, null); }

    public static <T> int binarySearch(T[] array, T key, Comparator<? super T> comparator) {
        int low = 0;
        int high = array.length - 1;
        for (int covered = 0; covered < array.length && low <= high; covered = 2 * covered + 1) {
            int middle = low + high >>> 1;
            int order = Elements.compare(comparator, array[middle], key);
            if (order == 0) return middle;
            if (order < 0) low = middle + 1; else high = middle - 1;
        }
        return -1 - low;
    }

    public static <T> List<T> asList(T... array) {
        Check.notNull(array);
        return new FixedLists.OfArray<T>(array);
    }

    public static void setAll(int[] array, IntUnaryOperator element) {
        Check.notNull(element);
        for (int i = 0; i < array.length; i++) array[i] = element.applyAsInt(i);
    }

    public static <T> void setAll(T[] array, IntFunction<? extends T> element) {
        Check.notNull(element);
        for (int i = 0; i < array.length; i++) array[i] = element.apply(i);
    }

    public static String deepToString(Object[] array) { return Text.unknown(); }
    public static <T> Stream<T> stream(T[] array) { return Stream.of(array); }
    public static IntStream stream(int[] array) { return IntStream.of(array); }
}
