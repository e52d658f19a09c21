package java.util.stream;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

public final class Collectors {
    public static <T> Collector<T, ?, List<T>> toList() {
        return new Collector<T, Object, List<T>>((Object[] all) -> new ArrayList<T>(Arrays.asList((T[]) all)));
    }

    public static <T> Collector<T, ?, Set<T>> toSet() {
        return new Collector<T, Object, Set<T>>((Object[] all) -> new HashSet<T>(Arrays.asList((T[]) all)));
    }

    public static Collector<CharSequence, ?, String> joining() { return joining(""); }
    public static Collector<CharSequence, ?, String> joining(CharSequence separator) { return joining(separator, "", ""); }

    public static Collector<CharSequence, ?, String> joining(CharSequence separator, CharSequence prefix, CharSequence suffix) {
        return new Collector<CharSequence, Object, String>((Object[] all) -> {
            String text = prefix.toString();
            for (int i = 0; i < all.length; i++) text = text + (i == 0 ? "" : separator.toString()) + all[i];
            return text + suffix.toString();
        });
    }
}
