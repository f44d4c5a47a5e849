using System.Runtime.InteropServices;
using AllocGen;
using AllocGen.Platforms;

if (args is [Peer.Role, .. string[] request])
    return Peer.Serve(request);

if (args is not [string system, "checked" or "unchecked", .. string[] launcher])
{
    Console.Error.WriteLine("Usage: Platforms RID checked|unchecked [LAUNCHER...]");
    Console.Error.WriteLine("The first two say what to expect. LAUNCHER starts the second process, if this one runs in an emulator.");
    return 2;
}

Console.WriteLine($"{RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}, .NET {Environment.Version}");

// A run on the wrong system, or in the wrong mode, would pass and show nothing.
bool isChecked = args[1] == "checked";
if (RuntimeInformation.RuntimeIdentifier != system || CheckedMode.IsEnabled != isChecked)
{
    string mode = CheckedMode.IsEnabled ? "checked" : "unchecked";
    Console.Error.WriteLine($"Expected {system} {args[1]}, but this is {RuntimeInformation.RuntimeIdentifier} {mode}.");
    return 2;
}

Action[] checks =
[
    .. PoolChecks.All,
    .. ManagerChecks.All,
    .. ArenaChecks.All,
    .. new SharedMemoryChecks(launcher).All,
    .. isChecked ? CheckedModeChecks.All : [],
];

int failed = 0;
foreach (Action check in checks)
{
    string name = check.Method.Name.Replace('_', ' ');
    try
    {
        Task.Run(check).WaitAsync(Expect.Patience).GetAwaiter().GetResult();
        Console.WriteLine($"ok      {name}");
    }
    catch (Exception error)
    {
        failed++;
        Console.WriteLine($"FAILED  {name}: {error}");
    }
}

Console.WriteLine($"{checks.Length - failed} passed, {failed} failed");
return failed == 0 ? 0 : 1;
