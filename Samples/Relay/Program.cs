using System.Net.Sockets;
using Relay;

using var stop = new CancellationTokenSource();
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = true;
    stop.Cancel();
};

try
{
    var settings = RelaySettings.Read(args);
    using var buffers = new RelayBuffers(settings.Buffers);
    using var server = new RelayServer(settings, buffers, Console.WriteLine);
    Console.WriteLine($"Publish to {server.Publishers} and subscribe at {server.Subscribers}. Press Ctrl+C to stop.");
    await server.RunAsync(stop.Token);
    Console.WriteLine(buffers);
    return 0;
}
catch (Exception error)
    when (error is ArgumentException or InvalidOperationException or InvalidDataException or IOException or SocketException)
{
    Console.Error.WriteLine($"error: {error.Message.ReplaceLineEndings(" ")}");
    return 1;
}
