using System.Reflection;
using System.Runtime.CompilerServices;

namespace AllocGen.Tests.Scheduling;

/// <summary>
/// Puts the runtime's static fields back as they began, so that a run depends on its seed and not on the runs before it.
/// </summary>
/// <remarks>The meter is left alone, since .NET would keep each new one.</remarks>
internal static class RuntimeStatics
{
    private static readonly (FieldInfo Field, object? Initial)[] s_fields = [.. Find()];
    private static readonly (FieldInfo Field, object? Initial)[] s_perThread =
        [.. s_fields.Where(entry => entry.Field.IsDefined(typeof(ThreadStaticAttribute)))];
    private static readonly (FieldInfo Field, object? Initial)[] s_shared =
        [.. s_fields.Except(s_perThread).Where(entry => !entry.Field.IsInitOnly)];

    public static void Reset()
    {
        foreach ((FieldInfo field, object? initial) in s_shared) field.SetValue(null, initial);
    }

    public static void ResetForThisThread()
    {
        foreach ((FieldInfo field, object? initial) in s_perThread) field.SetValue(null, initial);
    }

    /// <summary>
    /// Reading the fields also runs the class constructors, in which a preempted thread would block the others for real.
    /// </summary>
    private static IEnumerable<(FieldInfo, object?)> Find() =>
        from declared in typeof(BufferRef).Assembly.GetTypes()
        where declared.Namespace is "AllocGen" or "AllocGen.CompilerServices" && !declared.IsDefined(typeof(CompilerGeneratedAttribute))
        where declared != typeof(Telemetry)
        let type = declared == typeof(AsyncWaiter<>) ? typeof(AsyncWaiter<BufferRef>) : declared
        where !type.ContainsGenericParameters
        from field in type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)
        where !field.IsLiteral
        select (field, field.GetValue(null));
}
