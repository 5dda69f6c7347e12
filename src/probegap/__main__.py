from probegap.cli.main import main

main()
