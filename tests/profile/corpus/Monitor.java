// Threads contend for a monitor, or one of them works alone: `Monitor THREADS`.
public class Monitor {
    static long total;

    static synchronized void update() {
        for (int i = 0; i < 100000; i++)
            total = total * 31 + i;
    }

    public static void main(String[] words) throws InterruptedException {
        for (int i = 0; i < Integer.parseInt(words[0]); i++)
            new Thread(() -> {
                while (true)
                    update();
            }).start();
        Thread.sleep(600);
        Runtime.getRuntime().halt(0);
    }
}
