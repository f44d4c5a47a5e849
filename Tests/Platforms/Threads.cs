namespace AllocGen.Platforms;

internal static class Threads
{
    /// <summary>How often each thread of a stress check repeats. Checked mode walks the stack each time, so it gets fewer turns.</summary>
    public static int Rounds => CheckedMode.IsEnabled ? 200 : 20_000;

    /// <summary>Starts <paramref name="count"/> threads together, gives each a mark of its own, and waits for them.</summary>
    public static void Run(int count, Action<byte> body)
    {
        using var start = new Barrier(count);
        Task.WaitAll(Enumerable.Range(1, count).Select(mark => Task.Factory.StartNew(() => Work(mark), TaskCreationOptions.LongRunning)));

        void Work(int mark)
        {
            start.SignalAndWait();
            body((byte)mark);
        }
    }
}
