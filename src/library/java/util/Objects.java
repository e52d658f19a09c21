package java.util;

import java.util.function.Supplier;
import stryker.Deliberate;
import stryker.Text;

public final class Objects {
    public static boolean equals(Object a, Object b) { return a == b || a != null && a.equals(b); }
    public static int hashCode(Object object) { return object == null ? 0 : object.hashCode(); }
    public static int hash(Object... objects) { return Arrays.hashCode(objects); }
    public static String toString(Object object) { return String.valueOf(object); }
    public static String toString(Object object, String otherwise) { return object == null ? otherwise : object.toString(); }
    public static boolean isNull(Object object) { return object == null; }
    public static boolean nonNull(Object object) { return object != null; }
    public static <T> int compare(T a, T b, Comparator<? super T> order) { return a == b ? 0 : order.compare(a, b); }
    public static <T> T requireNonNull(T object) { return requireNonNull(object, (String) null); }

    @Deliberate
    public static <T> T requireNonNull(T object, String message) {
        if (object == null) throw new NullPointerException(message);
        return object;
    }

    public static <T> T requireNonNull(T object, Supplier<String> message) {
        return object != null ? object : requireNonNull(object, message == null ? null : message.get());
    }

    public static <T> T requireNonNullElse(T object, T otherwise) {
        return object != null ? object : requireNonNull(otherwise, "defaultObj");
    }

    public static <T> T requireNonNullElseGet(T object, Supplier<? extends T> otherwise) {
        return object != null ? object : requireNonNull(requireNonNull(otherwise).get(), "supplier.get()");
    }

    //repeat int long
    @Deliberate
    public static $type checkIndex($type index, $type length) {
        if (index < 0 || index >= length) throw new IndexOutOfBoundsException(Text.unknown());
        return index;
    }

    @Deliberate
    public static $type checkFromToIndex($type from, $type to, $type length) {
        if (from < 0 || from > to || to > length) throw new IndexOutOfBoundsException(Text.unknown());
        return from;
    }

    public static $type checkFromIndexSize($type from, $type size, $type length) {
        return checkFromToIndex(from, from + size, size < 0 ? -1 : length);
    }

    //end
}
