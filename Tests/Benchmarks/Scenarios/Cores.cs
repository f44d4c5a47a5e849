using System.ComponentModel;
using System.Runtime.InteropServices;

namespace AllocGen.Benchmarks;

/// <summary>Keeps a thread on one processor. Two threads that the system puts on the same one take turns, and never contend.</summary>
public static class Cores
{
    /// <summary>It does nothing on a system that has no such call.</summary>
    public static void PinThisThread(int processor)
    {
        nuint mask = (nuint)1 << processor;
        bool failed = OperatingSystem.IsLinux() ? SetLinuxAffinity(0, (nuint)nuint.Size, ref mask) != 0
            : OperatingSystem.IsWindows() && SetThreadAffinityMask(GetCurrentThread(), mask) == 0;
        if (failed) throw new Win32Exception(Marshal.GetLastPInvokeError(), $"These benchmarks need processor {processor}.");
    }

    [DllImport("libc", EntryPoint = "sched_setaffinity", SetLastError = true)]
    private static extern int SetLinuxAffinity(int thread, nuint size, ref nuint mask);

    [DllImport("kernel32", SetLastError = true)]
    private static extern nuint SetThreadAffinityMask(nint thread, nuint mask);

    [DllImport("kernel32")]
    private static extern nint GetCurrentThread();
}
