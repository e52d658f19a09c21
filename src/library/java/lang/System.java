package java.lang;

import java.io.PrintStream;
import stryker.Model;

public final class System {
    public static final PrintStream out = new PrintStream((java.io.OutputStream) null);
    public static final PrintStream err = new PrintStream((java.io.OutputStream) null);

    public static void arraycopy(Object source, int from, Object target, int to, int count) {
        if (source == null || target == null) throw new NullPointerException();
        int sourceLength = Model.length(source);
        int targetLength = Model.length(target);
        boolean same = Model.sameClass(source, target);
        if (sourceLength < 0 || !same && !(source instanceof Object[] && target instanceof Object[])) {
            throw new ArrayStoreException(String.unknown());
        }
        if (from < 0 || to < 0 || count < 0 || from > sourceLength - count || to > targetLength - count) {
            throw new ArrayIndexOutOfBoundsException(String.unknown());
        }
        if (same) {
            Model.copy(source, from, target, to, count);
            return;
        }
        // Each store has its own type check.
        Object[] elements = (Object[]) source;
        for (int i = 0; i < elements.length; i++) {
            if (i < count) ((Object[]) target)[to + i] = elements[from + i];
        }
    }

    public static long currentTimeMillis() {
        return (long) Model.anyInt(0, 0x7fffffff) << 31 | Model.anyInt(0, 0x7fffffff);
    }

    public static long nanoTime() {
        return (long) Model.anyInt(0x80000000, 0x7fffffff) << 32 | Model.anyInt(0x80000000, 0x7fffffff) & 0xffffffffL;
    }

    public static int identityHashCode(Object object) {
        return object == null ? 0 : Model.identityHash(object);
    }

    public static String lineSeparator() {
        return String.unknown();
    }
}
