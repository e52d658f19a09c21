package java.util.stream;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import stryker.Check;
import stryker.Text;

public final class Collectors {
    public static <T> Collector<T, ?, List<T>> toList() {
        return new Collector<T, Object, List<T>>((Object[] all) -> new ArrayList<T>(Arrays.asList((T[]) all)));
    }

    public static <T> Collector<T, ?, Set<T>> toSet() {
        return new Collector<T, Object, Set<T>>((Object[] all) -> new HashSet<T>(Arrays.asList((T[]) all)));
    }

    public static <T> Collector<T, ?, List<T>> toUnmodifiableList() {
        return new Collector<T, Object, List<T>>((Object[] all) -> List.of((T[]) all));
    }

    public static <T, C extends Collection<T>> Collector<T, ?, C> toCollection(Supplier<C> maker) {
        return new Collector<T, Object, C>((Object[] all) -> {
            C collection = maker.get();
            for (int i = 0; i < all.length; i++) collection.add((T) all[i]);
            return collection;
        });
    }

    public static <T> Collector<T, ?, Long> counting() {
        return new Collector<T, Object, Long>((Object[] all) -> Long.valueOf(all.length));
    }

    public static <T> Collector<T, ?, Integer> summingInt(ToIntFunction<? super T> term) {
        return new Collector<T, Object, Integer>((Object[] all) -> {
            int sum = 0;
            for (int i = 0; i < all.length; i++) sum += term.applyAsInt((T) all[i]);
            return Integer.valueOf(sum);
        });
    }

    public static <T, K, V> Collector<T, ?, Map<K, V>> toMap(Function<? super T, ? extends K> key, Function<? super T, ? extends V> value) {
        BinaryOperator<V> refusal = (V first, V second) -> { throw new IllegalStateException(Text.unknown()); };
        return Collectors.<T, K, V>toMap(key, value, refusal);
    }

    public static <T, K, V> Collector<T, ?, Map<K, V>> toMap(Function<? super T, ? extends K> key, Function<? super T, ? extends V> value, BinaryOperator<V> merger) {
        return new Collector<T, Object, Map<K, V>>((Object[] all) -> {
            HashMap<K, V> map = new HashMap<K, V>();
            for (int i = 0; i < all.length; i++) map.merge(key.apply((T) all[i]), value.apply((T) all[i]), merger);
            return map;
        });
    }

    public static <T, K> Collector<T, ?, Map<K, List<T>>> groupingBy(Function<? super T, ? extends K> key) {
        return new Collector<T, Object, Map<K, List<T>>>((Object[] all) -> {
            HashMap<K, List<T>> groups = new HashMap<K, List<T>>();
            for (int i = 0; i < all.length; i++) {
                K group = key.apply((T) all[i]);
                Check.notNull(group);
                if (!groups.containsKey(group)) groups.put(group, new ArrayList<T>());
                groups.get(group).add((T) all[i]);
            }
            return groups;
        });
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
