package stryker;

/** The argument checks that the models share. */
public final class Check {
    public static void notNull(Object object) {
        if (object == null) throw new NullPointerException();
    }

    public static void index(int index, int length) {
        if (index < 0 || index >= length) throw new IndexOutOfBoundsException(Text.unknown());
    }

    public static void textRange(int from, int to, int length) {
        if (from < 0 || from > to || to > length) {
            throw new StringIndexOutOfBoundsException(Text.unknown());
        }
    }

    public static void arrayRange(int from, int to, int length) {
        if (from > to) throw new IllegalArgumentException(Text.unknown());
        if (from < 0 || to > length) throw new ArrayIndexOutOfBoundsException(Text.unknown());
    }

    @Deliberate
    public static void argument(boolean valid) {
        if (!valid) throw new IllegalArgumentException(Text.unknown());
    }
}
