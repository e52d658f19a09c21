package inventory;

import java.util.HashMap;
import java.util.Map;

/** Stock by product name. `canShip` has a fault: it refuses an order for all that is left. */
public class Inventory {
    private final /*@ spec_public @*/ Map<String, Integer> stock = new HashMap<>();

    //@ ensures stock.containsKey(product) ==> \result == stock.get(product);
    //@ ensures !stock.containsKey(product) ==> \result == 0;
    public /*@ pure @*/ int count(String product) {
        return stock.getOrDefault(product, 0);
    }

    //@ requires quantity > 0 && count(product) + quantity <= Integer.MAX_VALUE;
    //@ ensures count(product) == \old(count(product)) + quantity;
    public void receive(String product, int quantity) {
        stock.put(product, count(product) + quantity);
    }

    //@ requires quantity > 0;
    //@ ensures \result <==> quantity <= count(product);
    public /*@ pure @*/ boolean canShip(String product, int quantity) {
        return stock.containsKey(product) && quantity < stock.get(product);
    }
}
