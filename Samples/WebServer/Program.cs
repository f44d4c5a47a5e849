using WebServer;

await using var app = Server.Build(args);
try
{
    await app.StartAsync();
}
catch (IOException error)
{
    Console.Error.WriteLine($"error: {error.Message} Choose another port with --urls http://127.0.0.1:PORT");
    return 1;
}

await app.WaitForShutdownAsync();
return 0;
