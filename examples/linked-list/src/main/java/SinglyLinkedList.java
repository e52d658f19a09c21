/** A list whose `getNode` has two faults: one in its test of the index, one in its step. */
/*@ nullable_by_default @*/
public class SinglyLinkedList {
    static class Node {
        int value;
        Node next;
    }

    Node header;

    // The list has no cycle.
    /*@ invariant (\forall Node n; \reach(header, Node, next).has(n);
      @     !\reach(n.next, Node, next).has(n));
      @*/

    //@ ensures \result == \reach(header, Node, next).int_size();
    public /*@ pure @*/ int size() {
        int size = 0;
        for (Node node = header; node != null; node = node.next) {
            size++;
        }
        return size;
    }

    /*@ requires 0 <= index && index < size();
      @ ensures \reach(header, Node, next).has(\result);
      @ ensures \reach(\result, Node, next).int_size() == size() - index;
      @*/
    public /*@ pure @*/ Node getNode(int index) {
        Node current = header;
        Node result = null;
        int position = 0;
        while (result == null && current != null) {
            if (index != position) {
                result = current;
            }
            position = position + 1;
            current.next = current;
        }
        return result;
    }

    //@ ensures header.value == value && header.next == \old(header) && \fresh(header);
    public void addFirst(int value) {
        Node node = new Node();
        node.value = value;
        node.next = header;
        header = node;
    }
}
