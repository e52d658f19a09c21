/** An unbalanced binary search tree of distinct keys, with links to parents. */
/*@ nullable_by_default @*/
public class SearchTree {
    static class Node {
        int key;
        Node left;
        Node right;
        Node parent;
    }

    Node root;
    int size;

    /*@ invariant root == null || root.parent == null;
      @ invariant (\forall Node n; \reach(root, Node, left + right).has(n);
      @     (n.left == null || n.left.parent == n) && (n.right == null || n.right.parent == n)
      @     && (\forall Node m; \reach(n.left, Node, left + right).has(m); m.key < n.key)
      @     && (\forall Node m; \reach(n.right, Node, left + right).has(m); m.key > n.key));
      @ invariant size == \reach(root, Node, left + right).int_size();
      @*/

    /*@ assignable \nothing;
      @ ensures \result <==> (\exists Node n; \reach(root, Node, left + right).has(n); n.key == key);
      @ signals (RuntimeException e) false;
      @*/
    public boolean contains(int key) {
        Node current = root;
        while (current != null) {
            if (key == current.key) {
                return true;
            }
            if (key < current.key) {
                current = current.left;
            } else {
                current = current.right;
            }
        }
        return false;
    }

    /*@ ensures \result <==> !\old((\exists Node n; \reach(root, Node, left + right).has(n); n.key == key));
      @ ensures size == \old(size) + (\result ? 1 : 0);
      @ ensures (\exists Node n; \reach(root, Node, left + right).has(n); n.key == key);
      @ ensures (\forall Node n; \old(\reach(root, Node, left + right)).has(n);
      @     \reach(root, Node, left + right).has(n) && n.key == \old(n.key) && n.parent == \old(n.parent));
      @ signals (RuntimeException e) false;
      @*/
    public boolean insert(int key) {
        Node above = null;
        Node current = root;
        while (current != null) {
            if (key == current.key) {
                return false;
            }
            above = current;
            if (key < current.key) {
                current = current.left;
            } else {
                current = current.right;
            }
        }
        Node added = new Node();
        added.key = key;
        added.parent = above;
        if (above == null) {
            root = added;
        } else if (key < above.key) {
            above.left = added;
        } else {
            above.right = added;
        }
        size = size + 1;
        return true;
    }

    /*@ ensures \result <==> \old((\exists Node n; \reach(root, Node, left + right).has(n); n.key == key));
      @ ensures size == \old(size) - (\result ? 1 : 0);
      @ ensures (\forall Node n; \old(\reach(root, Node, left + right)).has(n) && \old(n.key) != key;
      @     (\exists Node m; \reach(root, Node, left + right).has(m); m.key == \old(n.key)));
      @ signals (RuntimeException e) false;
      @*/
    public boolean remove(int key) {
        Node node = root;
        while (node != null && node.key != key) {
            if (key < node.key) {
                node = node.left;
            } else {
                node = node.right;
            }
        }
        if (node == null) {
            return false;
        }
        if (node.left != null && node.right != null) {
            Node successor = node.right;
            while (successor.left != null) {
                successor = successor.left;
            }
            node.key = successor.key;
            node = successor;
        }
        Node child = node.left;
        if (child == null) {
            child = node.right;
        }
        if (child != null) {
            child.parent = node.parent;
        }
        if (node.parent == null) {
            root = child;
        } else if (node == node.parent.left) {
            node.parent.left = child;
        } else {
            node.parent.right = child;
        }
        size = size - 1;
        return true;
    }
}
